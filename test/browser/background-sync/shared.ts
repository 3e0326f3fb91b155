import { until } from '../../rig';

/**
 * A worker with `queue` behind a plugin on POSTs under /api/. `options` is source text. What
 * `onFailure` is told collects in `failures`.
 */
export const queueWorker = (options = '', more = '') => `
  import { BackgroundSyncPlugin, Queue } from '@switchyard/plugins';
  import { registerRoute } from '@switchyard/routing';
  import { NetworkOnly } from '@switchyard/strategies';
  self.failures = [];
  const plugin = new BackgroundSyncPlugin('writes', {
    forceSyncFallback: true,
    onFailure: ({ entry }) => { failures.push([entry.reason, entry.status ?? null]); },
    ${options}
  });
  registerRoute(/\\/api\\//, new NetworkOnly({ plugins: [plugin] }), 'POST');
  const queue = plugin.queue;
  Object.assign(self, { Queue, queue });
  self.write = (body, url = '/api/write') => new Request(url, { method: 'POST', body });
  self.codeOf = (promise) => promise.then(() => 'ok', (error) => error.code ?? error.name);
  ${more}`;

/** Source text that turns off the timer by which a queue replays and reports. */
export const noTimers = 'self.setTimeout = () => 0;';

/**
 * Waits out the replay and the report with which a worker starts. No event waits for them, so they
 * would otherwise take entries that the test adds.
 */
export async function started(site) {
  // `resume` does not wait for an `onSync` that is under way.
  const isUnlocked = async () => {
    const { held, pending } = await navigator.locks.query();
    return held.length + pending.length === 0;
  };
  await until(() => site.inWorker(isUnlocked), 'the first replay to end');
  await site.inWorker(() => queue.resume());
}

export const post = (site, body, url = '/api/write', init = {}) =>
  site.fetch(url, { method: 'POST', body, ...init });

/** Takes the server down and posts each body from the page. */
export async function queueOffline(site, ...bodies) {
  site.down();
  for (const body of bodies) expect(await post(site, body)).toEqual({ error: 'TypeError' });
}

export const writes = (site) => site.requests.filter(({ path }) => path.startsWith('/api/'));
export const received = (site) => writes(site).map(({ body }) => String(body));

export const size = (site) => site.inWorker(() => queue.size());
export const replay = (site) => site.inWorker(() => codeOf(queue.replayRequests()));
export const drained = (site) => until(async () => (await size(site)) === 0, 'an empty queue');

export const waiting = (site) =>
  site.inWorker(async () =>
    Promise.all((await queue.getAll()).map(({ request }) => request.text())),
  );

export const failed = (site) =>
  site.inWorker(async () =>
    Promise.all(
      (await queue.getFailed()).map(async ({ request, reason }) => [await request?.text(), reason]),
    ),
  );

export const databases = (site) =>
  site.evaluate(async () => (await indexedDB.databases()).map(({ name }) => name).sort());

export const deleteDatabase = (site) =>
  site.evaluate(
    () =>
      new Promise((resolve) => {
        indexedDB.deleteDatabase(`switchyard-queue:${origin}/`).onsuccess = () => resolve();
      }),
  );

/**
 * Ends the worker wherever it is, and starts `source`. Only Chromium can be made to kill a busy
 * worker. All three end one that is replaced while it has no event open.
 */
export async function kill(site, engine, source) {
  if (engine === 'chromium') {
    await site.stopWorker();
    await site.inWorker(() => {});
    return;
  }
  const boot = await site.inWorker(() => rig.boot);
  expect(await site.deploy(source)).toBe('activated');
  await site.takenOverFrom(boot);
}
