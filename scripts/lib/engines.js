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

/** An empty value leaves the engine out, as if it were not installed. @param {string} variable */
function namedBy(variable) {
  const path = process.env[variable];
  if (path && !existsSync(path))
    throw new Error(`${variable} is "${path}", but there is no such file.`);
  return path;
}

const finders = {
  chromium: () =>
    namedBy('CHROMIUM_BIN') ??
    onPath('chromium', 'chromium-browser', 'google-chrome') ??
    macApp('Google Chrome'),
  firefox: () =>
    namedBy('FIREFOX_BIN') ?? onPath('firefox-esr', 'firefox') ?? macApp('Firefox', 'firefox'),
  webkit: () => (onPath('WebKitWebDriver') && onPath('Xvfb') ? miniBrowser() : undefined),
};

export const allEngines = Object.keys(finders);

const remedies = {
  chromium: 'sudo apt-get install -y chromium, or set CHROMIUM_BIN to a Chrome or Chromium',
  firefox: 'sudo apt-get install -y firefox-esr, or set FIREFOX_BIN to a Firefox',
  webkit: 'sudo apt-get install -y webkit2gtk-driver xvfb (Linux only)',
};

/** @param {string[]} names */
const howToGet = (names) => names.map((name) => `\n  ${name}: ${remedies[name]}`).join('');

export const noBrowser = `The tests need a browser, and none was found. To get one:${howToGet(allEngines)}
"npm run check" runs the tests that need no browser.`;

/**
 * The browsers to test in: those that `required` names, all of which must be there, or else those found.
 * @param {string[]} [required] by default, what `ENGINES` lists
 * @returns {{name: string, binary: string}[]}
 */
export function findEngines(required = process.env.ENGINES?.match(/[^,\s]+/g) ?? undefined) {
  const unknown = required?.find((name) => !allEngines.includes(name));
  if (unknown) throw new Error(`ENGINES names "${unknown}". The engines are ${allEngines}.`);
  const engines = (required ?? allEngines).map((name) => ({ name, binary: finders[name]() }));
  const missing = engines.filter(({ binary }) => !binary).map(({ name }) => name);
  if (required && missing.length > 0) {
    throw new Error(
      `This run needs ${missing.join(' and ')}. To get what is missing:${howToGet(missing)}`,
    );
  }
  return engines.filter(({ binary }) => binary);
}
