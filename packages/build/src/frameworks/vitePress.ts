import type { Recognizer } from './Framework';

export const vitePress: Recognizer = (output) => {
  const pages = output.text('index.html') + output.text('404.html');
  if (!output.has('hashmap.json') || !pages.includes('content="VitePress')) return undefined;
  return {
    name: 'VitePress',
    base: output.baseBefore('assets'),
    // `assets/app.HASH.js`. The files of `public/assets` land there too, with their own names.
    isHashed: (file) => /^assets\/.+\.(?![a-z-]{8}\.)[\w-]{8}(\.lean)?\.\w+$/.test(file),
    leaveOut: [[/^hashmap\.json$/, 'VitePress asks the server for it, to learn of a deploy']],
    howToRegister: (statement) => [
      'In .vitepress/config.ts:',
      `head: [['script', {}, ${JSON.stringify(statement)}]]`,
    ],
  };
};
