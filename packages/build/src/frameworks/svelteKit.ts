import type { Recognizer } from './Framework';

export const svelteKit: Recognizer = (output) => {
  // `_app`, unless the option `appDir` says otherwise.
  const app = output
    .names()
    .find((name) => output.has(`${name}/version.json`) && output.has(`${name}/immutable`));
  if (!app) return undefined;
  // adapter-static's `fallback` starts the app without naming a route. So does a prerendered page
  // with `ssr` off, but that one works out its base from its own URL, and runs nowhere else.
  const isFallback = (html: string): boolean =>
    html.includes('kit.start(app, element)') && !html.includes('base: new URL(');
  const fallback = ['index.html', '200.html', 'fallback.html', 'spa.html'].find((page) =>
    isFallback(output.text(page)),
  );
  return {
    name: 'SvelteKit',
    base: /\bbase: "(\/[^"]*)"|\bassets: "(\/[^"]*)"/
      .exec(output.text('index.html'))
      ?.slice(1)
      .find(Boolean),
    isHashed: (file) => file.startsWith(`${app}/immutable/`),
    ignoredParameters: ['x-sveltekit-invalidated', 'x-sveltekit-trailing-slash'],
    // Prerendered endpoints, such as `api/posts`, have no extension.
    dataFiles: /\/[^./]+$/,
    leaveOut: [
      [
        new RegExp(`^${app}/version\\.json$`),
        'SvelteKit asks the server for it, to learn of a deploy',
      ],
      [/^service-worker\.js$/, 'it is the worker that SvelteKit built'],
    ],
    ...(fallback === 'index.html' ? { appShell: fallback } : { offlinePage: fallback }),
    howToRegister: (statement) => ['In src/app.html:', `<script>${statement}</script>`],
    warnings: output.has('service-worker.js')
      ? [
          'SvelteKit has built a worker from src/service-worker, and registers it. A page can have only one. Remove that file, or move it and pass it as --worker.',
        ]
      : [],
  };
};
