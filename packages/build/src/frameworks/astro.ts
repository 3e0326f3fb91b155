import type { Recognizer } from './Framework';

export const astro: Recognizer = (output) => {
  // A site with no scripts, images or large styles has no `_astro`.
  const isAstro =
    output.has('_astro') ||
    /<meta name="generator" content="Astro\b/.test(output.text('index.html'));
  if (!isAstro) return undefined;
  return {
    name: 'Astro',
    base: output.baseBefore('_astro'),
    isHashed: (file) => file.startsWith('_astro/'),
    // Static endpoints, such as `api/posts`, may have no extension.
    dataFiles: /\/[^./]+$/,
    howToRegister: (statement) => [
      'In the <head> of your layout:',
      `<script is:inline>${statement}</script>`,
    ],
  };
};
