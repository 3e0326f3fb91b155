import type { Recognizer } from './Framework';

export const nuxt: Recognizer = (output) => {
  // `_nuxt`, unless the option `app.buildAssetsDir` says otherwise.
  const assets =
    output
      .names()
      .find(
        (name) => output.has(`${name}/builds/latest.json`) && output.has(`${name}/builds/meta`),
      ) ?? (output.has('_nuxt') ? '_nuxt' : undefined);
  if (!assets) return undefined;
  const pages = output.text('index.html') + output.text('200.html');
  const buildId = /\bbuildId:"([^"]+)"/.exec(pages)?.[1];
  return {
    name: 'Nuxt',
    base: /\bbaseURL:"(\/[^"]*)"/.exec(pages)?.[1],
    isHashed: (file) => file.startsWith(`${assets}/`) && !file.startsWith(`${assets}/builds/`),
    // A page's data is asked for as `_payload.json?ID`, and in later versions with `?_b=ID`.
    ignoredParameters: ['_b', ...(buildId ? [buildId] : [])],
    leaveOut: [[/\/builds\/latest\.json$/, 'Nuxt asks the server for it, to learn of a deploy']],
    offlinePage: output.has('200.html') ? '200.html' : undefined,
    howToRegister: (statement) => [
      'In nuxt.config.ts:',
      `app: { head: { script: [{ innerHTML: ${JSON.stringify(statement)} }] } }`,
    ],
  };
};
