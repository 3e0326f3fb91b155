import { readFileSync } from 'node:fs';

export const guide = readFileSync('docs/migrating-from-workbox.md', 'utf8');

/** The guide's table: `{'workbox-core': {ours: '@switchyard/core', absent: [...]}}`. */
export const rows = Object.fromEntries(
  [...guide.matchAll(/^\| `(workbox-[a-z-]+)` +\| `(@switchyard\/\w+)` +\|(.*)\|$/gm)].map(
    ([, name, ours, absent]) => [
      name,
      { ours, absent: absent.match(/(?<=`)\w+(?=`)/g)?.sort() ?? [] },
    ],
  ),
);

/** The same as a bundler's aliases. */
export const alias = Object.fromEntries(
  Object.entries(rows).map(([name, { ours }]) => [name, ours]),
);

/** What a user does to a worker's source: changes its imports. */
export const moveOver = (source) =>
  source.replace(/from '(workbox-[a-z-]+)'/g, (_, name) => `from '${alias[name]}'`);
