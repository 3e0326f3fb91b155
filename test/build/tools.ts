import { readFileSync } from 'node:fs';
import { installed, tarballs, useInstall } from '../distribution/project';

const versionOf = (name) => JSON.parse(readFileSync(installed(`${name}/package.json`))).version;

/** A project with the real tools, in which one override puts our package in workbox-build's place. */
export const useTools = () =>
  useInstall('tools', async () => ({
    devDependencies: {
      ...(await tarballs()),
      ...Object.fromEntries(
        ['vite', 'vite-plugin-pwa', 'webpack'].map((name) => [name, versionOf(name)]),
      ),
    },
    overrides: { 'workbox-build': '$@switchyard/build' },
  }));
