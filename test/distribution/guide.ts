import { readFileSync } from 'node:fs';

export const guide = readFileSync('docs/migrating-from-workbox.md', 'utf8');

/** The bundler alias that the guide shows. */
export const alias = new Function(`return ${/const alias = (\{[^}]+\})/.exec(guide)[1]}`)();

/** What a user does to a worker's source: changes its imports. */
export const moveOver = (source) =>
  source.replace(/from '(workbox-[a-z-]+)'/g, (_, name) => `from '${alias[name]}'`);
