// Installs a small real app outside the checkout, and has its framework build two releases of it.
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { serve, untilActive } from '../build/serve';
import { checkout, exec, slow, useFolder } from '../distribution/project';
import { Guide } from '../guides/Guide';
import { inEachBrowser, until } from '../rig';

const command = join(checkout, 'packages/build/bin/switchyard.js');

const noTelemetry = {
  ASTRO_TELEMETRY_DISABLED: '1',
  NUXT_TELEMETRY_DISABLED: '1',
  DO_NOT_TRACK: '1',
  // No tool may stop to ask a question.
  CI: '1',
};

/** The statement that a guide gives for registering the worker, for a site under `base`. */
export const registrationIn = (guide, base) =>
  /navigator.*?'\)/.exec(new Guide(guide).block('register('))[0].replace("'/", `'${base}`);

/** Runs the command with `--json` and gives its report, whatever its exit code. */
export async function switchyard(cwd, ...args) {
  const printed = await exec(cwd, process.execPath, [command, ...args, '--json']).catch(String);
  const line = printed.split('\n').findLast((each) => each.startsWith('{'));
  if (!line) throw new Error(printed);
  return JSON.parse(line);
}

/**
 * `files(edition)` gives the app's source, and `build` is the framework's command, which writes to
 * `output`. The releases end up in `first/` and `second/` with their workers, and the command's
 * report on the second in `app.report`. The packages are those of the day `before`, which pins the
 * framework's own dependencies too.
 */
export function useApp({ dependencies, before, files, build: [tool, ...args], output }) {
  jest.setTimeout(slow);
  const app = useFolder();
  beforeAll(async () => {
    await app.install(['--ignore-scripts', `--before=${before}`], { dependencies });
    for (const edition of ['first', 'second']) {
      await app.write(files(edition));
      await app.run(app.at('node_modules/.bin', tool), args, noTelemetry);
      await cp(app.at(output), app.at('releases', edition), { recursive: true });
      app.report = await switchyard(app.at('releases'), 'build', edition);
    }
  }, slow);
  return app;
}

/** Expects `switchyard check` to pass with no warning, and each of `pages` to open by URL and by a click. */
export async function expectToPass(cwd, args, pages) {
  const report = await switchyard(cwd, 'check', ...args);
  expect(report).toMatchObject({ ok: true, faults: [], warnings: [] });
  const opened = report.pages.map(({ url, load, click }) => [
    new URL(url, report.url).pathname,
    load,
    click,
  ]);
  expect(opened).toEqual(expect.arrayContaining(pages.map((page) => [page, 'passed', 'passed'])));
  return report;
}

/** The two tests that every framework's app must pass. */
export function testOffline(app, { pages, base = '/' }) {
  const check = (...args) =>
    expectToPass(app.at('releases'), ['second', '--base', base, ...args], pages);

  test('after one visit, every page opens offline by its URL and by a link', () =>
    check('--unvisited'));

  test('a visitor of the first release gets the second', async () => {
    expect((await check('--from', 'first')).bytes.update).toBeGreaterThan(0);
  });
}

/** Tests that the framework's fallback page renders `path`, which was not prerendered, offline. */
export function testFallback(app, { base = '/', path, text }) {
  const suite = ({ open }) => {
    test('offline, the fallback renders a route that has no file', async () => {
      const site = await open();
      serve(site, app.at('releases/second'), { base });
      await site.goto(base);
      await untilActive(site);
      site.down();
      await site.goto(path);
      const heading = () => site.evaluate(() => document.querySelector('h1')?.textContent);
      expect(await until(heading, 'a heading')).toBe(text);
    });
  };
  inEachBrowser(suite, { only: ['chromium'] });
}
