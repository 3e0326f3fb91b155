// What a reader does in a folder and in the browser, where a guide says it in words.
import { symlinkSync } from 'node:fs';
import { page, serve, untilActive } from '../build/serve';
import { tempFolder } from '../build/tempFolder';
import { folderAt, installed } from '../distribution/project';
import { until } from '../rig';

export const pageWith = (title, markup = '') => page(`<h1>${title}</h1>${markup}`);

/** A project with these files and the checkout's packages. `sh` runs a block of commands in it. */
export function projectWith(files) {
  const project = folderAt(tempFolder({ 'package.json': '{"private": true}', ...files }));
  symlinkSync(installed(''), project.at('node_modules'));
  // So that npx fails where it would fetch a command that is not installed.
  const env = { npm_config_offline: 'true', npm_config_yes: 'false' };
  return { ...project, env, sh: (commands) => project.run('sh', ['-ec', commands], env) };
}

/** Serves the project's `dist`, and opens it once to install its worker and again to be under it. */
export async function visit(site, project) {
  serve(site, project.at('dist'));
  await site.goto('/');
  await untilActive(site);
  await site.goto('/');
}

const hasWaiting = (site) =>
  site.evaluate(async () => !!(await navigator.serviceWorker.getRegistration()).waiting);

/** Loads the site, which finds a new worker, and leaves and opens it again so that this one runs. */
export async function reopen(site) {
  await site.goto('/');
  await until(() => hasWaiting(site), 'a waiting worker', 30);
  await until(
    async () => {
      await site.goto('about:blank');
      await site.goto('/');
      return !(await hasWaiting(site));
    },
    'the new worker to take over',
    30,
  );
  await untilActive(site);
}

export const titleIn = (tab) => tab.evaluate(() => document.querySelector('h1')?.textContent);

export async function titleAt(tab, url) {
  await tab.goto(url);
  return titleIn(tab);
}

/** Runs statements as a console would, with `await`, and gives the lines that they log. */
export const inConsole = (evaluate, code) =>
  evaluate(async (code) => {
    const lines = [];
    const run = (0, eval)(`async (console) => {\n${code}\n}`);
    await run({ log: (line) => lines.push(line) });
    return lines;
  }, code);

/** The paths that the server was asked for from the `start`th request on, the worker's aside. */
export const downloadsSince = (site, start) =>
  site.requests
    .slice(start)
    // While it starts a worker for a navigation, Chromium asks for the page on the off chance.
    .filter(({ headers }) => headers['sec-fetch-mode'] !== 'navigate')
    .map(({ path }) => path)
    .filter((path) => !/^\/(sw|workbox-\w+)\.js$/.test(path));

/** Silence: a WAV file of 8-bit mono at 8 kHz. */
export function silence(seconds) {
  const file = Buffer.alloc(44 + seconds * 8000, 128);
  file.write('RIFF....WAVEfmt ....................data');
  const words = { 4: file.length - 8, 16: 16, 20: 0x10001, 24: 8000, 28: 8000, 32: 0x80001 };
  for (const [offset, word] of Object.entries({ ...words, 40: file.length - 44 })) {
    file.writeUInt32LE(word, Number(offset));
  }
  return file;
}
