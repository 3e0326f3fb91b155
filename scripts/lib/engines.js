import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** @param {...string} names */
export function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

function miniBrowser() {
  const folders = existsSync('/usr/lib') ? readdirSync('/usr/lib') : [];
  return folders
    .flatMap((folder) =>
      ['webkit2gtk-4.1', 'webkit2gtk-4.0', 'webkitgtk-6.0'].map((api) =>
        join('/usr/lib', folder, api, 'MiniBrowser'),
      ),
    )
    .find(existsSync);
}

/** @param {string} name */
const macApp = (name, binary = name) =>
  [`/Applications/${name}.app/Contents/MacOS/${binary}`].find(existsSync);

const finders = {
  chromium: () =>
    process.env.CHROMIUM_BIN ??
    onPath('chromium', 'chromium-browser', 'google-chrome') ??
    macApp('Google Chrome'),
  firefox: () =>
    process.env.FIREFOX_BIN ?? onPath('firefox-esr', 'firefox') ?? macApp('Firefox', 'firefox'),
  webkit: () => (onPath('WebKitWebDriver') && onPath('Xvfb') ? miniBrowser() : undefined),
};

export const allEngines = Object.keys(finders);

/**
 * The browsers to test in: those that `ENGINES` names, all of them required, or else those found.
 * @returns {{name: string, binary: string}[]}
 */
export function findEngines() {
  const required = process.env.ENGINES?.split(',');
  return (required ?? allEngines).flatMap((name) => {
    const binary = finders[name]?.();
    if (!binary && required) {
      throw new Error(
        `ENGINES requires "${name}", which is not installed. Engines: ${allEngines}.`,
      );
    }
    return binary ? [{ name, binary }] : [];
  });
}
