// A static host whose deploys can go wrong, and a visitor. The workers are the build tool's, bundled from source.
import { relative } from 'node:path';
import { contentOf } from '../../../packages/build/src/manifest/Hasher';
import { CONTENT } from '../../../packages/build/src/manifest/Manifest';
import { planRelease } from '../../../packages/build/src/release/planRelease';
import { workerSource } from '../../../packages/build/src/worker/workerSource';
import { bundle, until } from '../../rig';
import { probeSource } from '../../rig/probe';

/** Holds the precache's periodic check until `runCheck()`, which resolves when that has ended. */
function holdChecks() {
  const set = setTimeout;
  let check;
  self.setTimeout = (run, ms, ...args) => {
    if (!(ms > 0 && (ms % 2100 === 0 || ms === 60_000))) return set(run, ms, ...args);
    check = run;
    return set(() => {}, 0);
  };
  self.runCheck = () => check();
}

/** `files` (`{path: body}`) with the worker and its lists. Those under `assets/` count as hashed. */
export async function build(files, options = {}) {
  const entries = Object.entries(files).map(([path, body]) => {
    const { revision, content } = contentOf(path, Buffer.from(body));
    const isHashed = path.startsWith('assets/');
    return {
      url: path,
      revision: isHashed ? null : revision,
      size: content.size,
      [CONTENT]: content,
    };
  });
  const settings = { skipWaiting: true, clientsClaim: true, ...options };
  const release = planRelease({ entries, leftOut: [], warnings: [] }, settings, {
    swDest: '/sw.js',
    verifiesByDefault: true,
  });
  const { source } = workerSource(release.entries, settings, [], release.groups);
  return {
    ...files,
    ...Object.fromEntries(release.lists.map(({ path, text }) => [relative('/', path), text])),
    'sw.js': `${probeSource}(${holdChecks})();\n${await bundle(source)}`,
  };
}

export const hashed = (name, n) => `assets/${name}-${String(n).repeat(8).slice(0, 7)}A.js`;

export const script = (n) => `ran.push(${n});\n`;

export const page = (n, scripts = [hashed('app', n), 'config.js']) =>
  `<!doctype html><html><head><link rel="icon" href="data:,"><script>self.ran = [${n}];
  self.heard = [];
  navigator.serviceWorker.onmessage = ({ data }) => heard.push(data);
  </script></head><body>release ${n}${scripts.map((src) => `<script src="/${src}"></script>`).join('')}</body></html>`;

/** Release `n` of a site in which every page and script adds its release's number to `ran`. */
export const filesOf = (n) => ({
  'index.html': page(n),
  [hashed('app', n)]: script(n),
  [hashed('lazy', n)]: script(n),
  'config.js': script(n),
  'lazy.js': script(n),
  'same.css': 'p {}',
});

const built = new Map();

export function release(n, options = {}) {
  const key = JSON.stringify([n, options]);
  if (!built.has(key)) built.set(key, build(filesOf(n), options));
  return built.get(key);
}

export const html = (body, status = 200) => ({
  status,
  headers: { 'content-type': 'text/html' },
  body,
});

export const maintenance = html('<!doctype html><html><body>Back soon</body></html>');

async function checkForUpdate() {
  const registration = await navigator.serviceWorker.register('/sw.js').catch(() => undefined);
  if (!registration) return 'unreachable';
  const ended = async (worker) => {
    while (worker.state === 'installing')
      await new Promise((resolve) => worker.addEventListener('statechange', resolve));
    return worker.state === 'redundant' ? 'failed' : 'installed';
  };
  if (registration.installing) return ended(registration.installing);
  // An install can fail before `update()` has resolved.
  let found;
  registration.addEventListener('updatefound', () => (found ??= registration.installing));
  let isChecked;
  // An update joins a check that is under way, which may have the old script.
  for (let count = 0; count < 2 && !found; count++) {
    isChecked = await registration.update().then(Boolean, () => false);
    found ??= registration.installing;
  }
  return found ? ended(found) : isChecked ? 'current' : 'unreachable';
}

async function isSettled(mayWait) {
  const { installing, waiting, active } = (await navigator.serviceWorker.getRegistration()) ?? {};
  return !installing && (mayWait || !waiting) && active?.state !== 'activating';
}

function readRecord() {
  return new Promise((resolve) => {
    const opening = indexedDB.open(`switchyard-precache:${location.origin}/`);
    opening.onupgradeneeded = () => opening.transaction.abort();
    opening.onerror = (event) => (event.preventDefault(), resolve({}));
    opening.onsuccess = () => {
      const store = opening.result.transaction('ledgers').objectStore('ledgers');
      const reading = store.get(`workbox-precache-v2-${location.origin}/`);
      reading.onsuccess = () => (opening.result.close(), resolve(reading.result ?? {}));
    };
  });
}

/** Has a page load a script. Gives the number that it added to `ran`, or `null` if it failed. */
export const load = (tab, path) =>
  tab.evaluate(
    (src) =>
      new Promise((resolve) => {
        const count = ran.length;
        const element = Object.assign(document.createElement('script'), { src });
        element.onload = element.onerror = () => resolve(ran[count] ?? null);
        document.head.append(element);
      }),
    `/${path}`,
  );

/**
 * A site that serves `host.files`. `host.faults` has replies that go before those, by path, and
 * `host.rewrite(text, path)` is a CDN that alters pages and scripts.
 */
export async function openHost(open, files, { mayWait = false } = {}) {
  const site = await open();
  const host = { files, faults: {}, rewrite: undefined };
  const reply = (request, response) => {
    const path = decodeURIComponent(request.path.slice(1)).replace(/(^|\/)$/, '$1index.html');
    const file = [path, `${path}.html`].find((each) => each in host.files) ?? path;
    const fault = host.faults[file];
    const answer = typeof fault === 'function' ? fault(request, response) : fault;
    if (fault && typeof answer !== 'string') return answer;
    let body = answer ?? host.files[file];
    if (body === undefined) return html('Not found', 404);
    if (host.rewrite && /\.(html|js)$/.test(file) && file !== 'sw.js')
      body = host.rewrite(body, file);
    return file.endsWith('.html') ? html(body) : { body };
  };
  site.route('*', reply);
  site.route('/', reply);

  return Object.assign(site, {
    host,

    /** Has the browser look for an update: `installed`, `failed`, `current` or `unreachable`. */
    async update(tab = site) {
      const outcome = await tab.evaluate(checkForUpdate);
      await until(() => tab.evaluate(isSettled, mayWait), 'the update to settle');
      return outcome;
    },

    /** Loads a page, and gives the releases whose code it ran. */
    async visit(url = '/', tab = site) {
      await tab.goto(url);
      // Automated WebKit drops a cache with its worker, unless a page holds it too.
      await tab.evaluate(async () => {
        self.held = await Promise.all((await caches.keys()).map((name) => caches.open(name)));
      });
      return tab.evaluate(() => self.ran ?? []);
    },

    /** What the worker does a moment after a visit. */
    async linger() {
      await site.idle();
      await site.inWorker(() => runCheck());
    },

    /** The payloads of the messages of one type that a tab's page has had, with paths for URLs. */
    heard: async (type, tab = site) =>
      (await tab.evaluate(() => heard))
        .filter((message) => message.type === type)
        .map(({ payload }) => ({ ...payload, url: payload.url?.replace(`${site.origin}/`, '') })),

    /** The paths that the worker, or a script, has fetched since the last call. */
    fetched: () =>
      site.requests
        .splice(0)
        .filter(({ headers, path }) => headers['sec-fetch-dest'] === 'empty' && path !== '/sw.js')
        .map(({ path }) => path.slice(1))
        .sort(),

    record: () => site.evaluate(readRecord),
  });
}

/** A visitor who has release 1 installed, and a page of it open. */
export async function returningVisitor(open, options, prepare) {
  const site = await openHost(open, await release(1, options), {
    mayWait: options?.skipWaiting === false,
  });
  prepare?.(site.host);
  await site.visit();
  expect(await site.update()).toBe('installed');
  await until(() => site.evaluate(() => !!navigator.serviceWorker.controller), 'a controller');
  site.fetched();
  return site;
}
