import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { inEachBrowser, until } from '../../rig';

const children = [];
afterEach(() => children.splice(0).forEach((child) => child.kill()));

/** Runs the example's server as a process, until it has printed its URL or ended. */
async function serve(port = 0) {
  const child = spawn(process.execPath, ['test/browser/example/serve.js'], {
    env: { ...process.env, PORT: String(port) },
  });
  children.push(child);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const closed = once(child, 'close');
  await until(() => output.includes('http://') || child.exitCode !== null, 'the server to start');
  if (child.exitCode !== null) await closed;
  const [url, chosen] = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(output) ?? [];
  return { url, port: chosen, output, code: child.exitCode, stop: () => (child.kill(), closed) };
}

/** What a visitor does and sees. */
function visitor(tab) {
  const texts = (selector) =>
    tab.evaluate(
      (css) => [...document.querySelectorAll(css)].map((each) => each.textContent),
      selector,
    );
  const see = (selector) => until(async () => (await texts(selector)).length > 0, selector);
  const click = (selector) => tab.evaluate((css) => document.querySelector(css).click(), selector);
  return {
    texts,
    see,
    click,
    async load(url) {
      await tab.goto(url);
      await see('#status.ready');
    },
    async setServer(mode) {
      await click(`#switch [value="${mode}"]`);
      await see(`#switch[data-mode="${mode}"]`);
    },
    /** Where each panel's answer came from, in the page's order. */
    async fetchAll() {
      await click('#fetch-all');
      await until(async () => (await texts('.pending')).length === 0, 'every answer');
      return (await texts('.panel li:first-child .badge')).join(' ');
    },
    type: (text) =>
      tab.evaluate((value) => {
        const input = Object.assign(document.querySelector('#url'), { value });
        input.dispatchEvent(new Event('input', { bubbles: true }));
      }, text),
  };
}

test('a port that is taken or is no number gives a clear error', async () => {
  const { port } = await serve();
  expect(await serve(port)).toMatchObject({
    code: 1,
    output: expect.stringContaining(`Port ${port} is already in use`),
  });
  expect(await serve('http')).toMatchObject({
    code: 1,
    output: expect.stringContaining('PORT must be a number'),
  });
});

inEachBrowser(({ open, engine }) => {
  const withoutServer = 'Cache Cache Cache Failed Cache Cache';

  test('the panels follow the switch, and the site outlives its server', async () => {
    const server = await serve();
    const tab = await open();
    const page = visitor(tab);
    await page.load(server.url);
    expect(await page.fetchAll()).toBe('Network Network Network Network Cache Network');
    expect(await page.texts('#cache-first li')).toEqual([expect.stringMatching(/#1 · new\d+ ms$/)]);
    await until(() =>
      tab.evaluate(async () => (await (await caches.open('example-answers')).keys()).length === 4),
    );

    await page.setServer('503');
    expect(await page.fetchAll()).toBe('Cache Cache Cache 503 Cache Cache');
    await page.setServer('slow');
    expect(await page.fetchAll()).toBe('Cache Cache Cache Network Cache Cache');
    await page.setServer('down');
    await page.load(server.url);
    await page.see('#switch[data-mode="down"]');
    expect(await page.fetchAll()).toBe(withoutServer);
    await page.setServer('normal');
    await page.click('#network-only button');
    await page.see('#network-only .network:first-child');

    await server.stop();
    await page.load(server.url);
    await page.see('#switch[data-mode="gone"]');
    expect(await page.fetchAll()).toBe(withoutServer);
    await page.click('#clear');
    await page.see('#cache-first ol:empty');
    expect(await page.fetchAll()).toBe('Failed Failed Failed Failed Cache Failed');

    await serve(server.port);
    await page.see('#switch[data-mode="normal"]');
    expect(await page.fetchAll()).toBe('Network Network Network Network Cache Network');
  });

  test('a published release shows its progress, and loads when the visitor says so', async () => {
    const tab = await open();
    const page = visitor(tab);
    const server = await serve();
    await page.load(server.url);
    await tab.evaluate(() => {
      const note = document.querySelector('#release-note');
      self.notes = [];
      new MutationObserver(() => notes.push(note.textContent)).observe(note, { childList: true });
    });
    await page.click('#publish');
    await page.see('#apply:not([hidden])');
    const counts = (await tab.evaluate(() => notes)).filter((note) => / of 15 files/.test(note));
    expect(new Set(counts).size).toBeGreaterThan(2);

    await page.load(server.url);
    await page.see('#apply:not([hidden])');
    expect(await page.texts('#release h2')).toEqual(['Release 1']);
    await server.stop();
    await tab.evaluate(() => void setTimeout(() => document.querySelector('#apply').click(), 50));
    // Asking fails while the tab is between two pages.
    const heading = () => page.texts('#release h2').catch(() => []);
    await until(async () => (await heading())[0] === 'Release 2', 'the new release');
    await page.see('#status.ready');
    await page.click('#publish');
    await page.see('#release[data-state="failed"] #publish:enabled');
  });

  test('the handbook is saved with a progress bar, and then opens offline', async () => {
    const tab = await open();
    const page = visitor(tab);
    const server = await serve();
    await page.load(server.url);
    await tab.evaluate(() => {
      const bar = document.querySelector('#handbook progress');
      self.shares = [];
      new MutationObserver(() => shares.push(bar.position)).observe(bar, { attributes: true });
    });
    await page.click('#save');
    await page.see('#handbook[data-state="saved"]');
    expect((await tab.evaluate(() => shares)).some((share) => share > 0 && share < 1)).toBe(true);
    await server.stop();
    await tab.goto(`${server.url}handbook/5.html`);
    expect(await page.texts('h1')).toEqual(['Chapter 5']);
    await page.load(server.url);
    await page.click('#remove');
    await page.see('#handbook[data-state="unsaved"]');
  });

  test('the explain panel shows the way of a typed URL, and what was compiled', async () => {
    const page = visitor(await open());
    await page.load((await serve()).url);
    const goesTo = async (url, label) => {
      await page.type(url);
      await until(async () => (await page.texts('.taken code'))[0]?.includes(label), label);
    };
    await goesTo('/api/cache-first', '/api/cache-first');
    expect(await page.texts('.passed code')).toEqual([
      expect.stringContaining('/switch'),
      expect.stringContaining('/api/network-only'),
    ]);
    await goesTo('/<b>nowhere', 'the browser');
    await page.type('http://');
    await page.see('#way:empty');
    expect(await page.texts('#way-note')).toEqual([expect.stringContaining('not a URL')]);

    const compiled = (await page.texts('#routes .compiled code')).join();
    expect(compiled.includes('/api/network-only')).toBe(engine === 'chromium');
    expect((await page.texts('#routes .handled code')).join()).toContain('/api/cache-first');
  });
});
