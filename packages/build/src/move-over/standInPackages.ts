// The small packages that are installed under Workbox's names. Each passes on the exports of the
// project's own Switchyard, so there is one copy of it, and an upgrade needs no other change.
import type { OutputFile } from '../files/writeFiles';
import { uses, type Project } from './project';

export const STAND_IN_FOLDER = 'switchyard-stand-ins';

/** The Workbox release whose API is offered. Tools ask for it by version, as a peer dependency. */
const WORKBOX_VERSION = '7.4.1';

export interface StandInPackage {
  /** Workbox's name. */
  name: string;
  /** The Switchyard package whose exports it passes on. */
  source: string;
}

export function standInsFor(project: Project): StandInPackage[] {
  const standIns = ['workbox-build', 'workbox-webpack-plugin']
    .filter((name) => uses(project, name))
    .map((name) => ({ name, source: '@switchyard/build' }));
  // Docusaurus bundles a worker of its own, in a webpack run that takes no plugins or aliases.
  if (uses(project, '@docusaurus/plugin-pwa')) {
    standIns.push({ name: 'workbox-precaching', source: '@switchyard/precaching' });
  }
  return standIns;
}

/** The package's files, with paths from the project's folder. */
export function filesOfStandIn({ name, source }: StandInPackage): OutputFile[] {
  const note = `// Written by "switchyard move-over". Commit this folder: it is installed as ${name}.\n`;
  const named = `export * from '${source}';\n`;
  const whole = source === '@switchyard/build' ? `export { default } from '${source}';\n` : '';
  const manifest = {
    name,
    version: WORKBOX_VERSION,
    description: `Not Workbox: passes on the exports of ${source}.`,
    private: true,
    sideEffects: false,
    main: './index.js',
    exports: {
      '.': { import: './index.mjs', require: './index.js' },
      './package.json': './package.json',
    },
  };
  const files = {
    'package.json': `${JSON.stringify(manifest, null, 2)}\n`,
    'index.js': `${note}module.exports = require('${source}');\n`,
    'index.mjs': note + named + whole,
    'index.d.ts': named + whole,
    'index.d.mts': named + whole,
  };
  return Object.entries(files).map(([file, text]) => ({
    path: `${STAND_IN_FOLDER}/${name}/${file}`,
    text,
  }));
}
