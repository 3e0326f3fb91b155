import { readFileSync } from 'node:fs';
import { gate, inEachBrowser, until } from '../../rig';
import {
  databases,
  deleteDatabase,
  drained,
  failed,
  kill,
  noTimers,
  post,
  queueOffline,
  queueWorker,
  received,
  replay,
  size,
  started,
  waiting,
  writes,
} from './shared';

const manual = (more) => queueWorker('onSync() {}', more);
const readFixture = (name) => JSON.parse(readFileSync(`test/fixtures/${name}.json`, 'utf8'));
const fixture = readFixture('queue-v1');

const workboxWorker = `
  import { BackgroundSyncPlugin } from 'workbox-background-sync';
  import { registerRoute } from 'workbox-routing';
  import { NetworkOnly } from 'workbox-strategies';
  for (const [name, path] of [['writes', /api\\/write/], ['unclaimed', /api\\/other/]]) {
    const plugin = new BackgroundSyncPlugin(name, { onSync() {} });
    registerRoute(path, new NetworkOnly({ plugins: [plugin] }), 'POST');
  }`;

/** Runs in the page: the values of one store, with bytes as text. */
async function readStore(name, store) {
  const done = (request) =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const database = await done(indexedDB.open(name));
  const values = await done(database.transaction(store).objectStore(store).getAll());
  database.close();
  const isBytes = (value) => value instanceof ArrayBuffer || ArrayBuffer.isView(value);
  return JSON.parse(
    JSON.stringify(values, (_, value) => {
      if (value instanceof CryptoKey) return { extractable: value.extractable };
      return isBytes(value) ? new TextDecoder('latin1').decode(value) : value;
    }),
  );
}

/** Runs in the page: writes a database from the fixture's description. */
async function install({ version, indexes, entries, contents }, padding = 0) {
  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const part = ({ iv, data }) => ({ iv: bytes(iv), data: bytes(data).buffer });
  for (const content of Object.values(contents)) {
    const { version, key, head, body } = content.request;
    content.request = {
      ...(version && { version }),
      key:
        version === 2
          ? bytes(key)
          : await crypto.subtle.importKey('raw', bytes(key), 'AES-GCM', false, [
              'encrypt',
              'decrypt',
            ]),
      head: part(head),
      body: part(body),
    };
  }
  const opening = indexedDB.open(`switchyard-queue:${origin}/`, version);
  opening.onupgradeneeded = () => {
    const store = opening.result.createObjectStore('entries', { keyPath: 'id' });
    for (const [name, path] of Object.entries(indexes)) store.createIndex(name, path);
    for (const entry of entries) store.add(entry);
    for (let n = 0; n < padding; n++) store.add({ ...entries[1], id: `${n}`, position: 10 + n });
    const other = opening.result.createObjectStore('contents');
    for (const [id, content] of Object.entries(contents)) other.add(content, id);
  };
  await new Promise((resolve) => (opening.onsuccess = resolve));
  opening.result.close();
}

async function openFixture(open, data, padding) {
  const site = await open();
  await site.evaluate(install, data, padding);
  await site.deploy(queueWorker('onSync() {}, maxRetentionTime: Infinity'));
  return site;
}

inEachBrowser(({ open, engine }) => {
  test('no part of a request is stored in the clear, and the next worker can send it', async () => {
    const site = await open({ worker: manual() });
    site.down();
    await post(site, 'password=SECRET', '/api/write?token=SECRET', {
      headers: { authorization: 'Bearer SECRET' },
    });
    const name = `switchyard-queue:${site.origin}/`;
    const [entry] = await site.evaluate(readStore, name, 'entries');
    const [content] = await site.evaluate(readStore, name, 'contents');
    expect(entry.queue).toBe('writes');
    expect(content.request.key).toEqual({ extractable: false });
    expect(JSON.stringify([entry, content])).not.toContain('SECRET');

    site.up();
    await kill(site, engine, manual());
    await replay(site);
    expect(
      writes(site).map(({ url, headers, body }) => [url, headers.authorization, String(body)]),
    ).toEqual([['/api/write?token=SECRET', 'Bearer SECRET', 'password=SECRET']]);
  });

  test('version 1 of the format opens', async () => {
    const site = await openFixture(open, fixture);
    expect(await site.inWorker(async () => (await queue.getAll())[1].metadata)).toEqual({
      draft: 7,
    });
    expect(await failed(site)).toEqual([
      ['refused', 'refused'],
      ['expired', 'expired'],
    ]);
    expect(await replay(site)).toBe('ok');
    expect(received(site)).toEqual(['first', 'second']);
    expect(writes(site)[0].headers.authorization).toBe('Bearer fixture');
    // The report may be in the hands of the replay with which the worker started.
    await until(() => site.inWorker(() => failures.length), 'the report');
    expect(await site.inWorker(() => failures)).toEqual([['expired', null]]);
  });

  test('version 2 opens, with an entry that a rollback had set aside as unreadable', async () => {
    const site = await openFixture(open, readFixture('queue-v2'));
    expect(await replay(site)).toBe('ok');
    expect(received(site)).toEqual(['first', 'second']);
    expect(await failed(site)).toEqual([['exhausted', 'exhausted']]);
  });

  test("a write is queued, and Workbox's are taken over, where a CryptoKey cannot be stored", async () => {
    const site = await open({ worker: workboxWorker });
    await queueOffline(site, 'a');
    site.up();
    await site.deploy(
      manual(`
        const { add } = IDBObjectStore.prototype;
        IDBObjectStore.prototype.add = function (value, key) {
          if (value.request?.key instanceof CryptoKey) throw new DOMException('', 'DataCloneError');
          return add.call(this, value, key);
        };`),
    );
    await until(() => size(site));
    await queueOffline(site, 'SECRET');
    const contents = await site.evaluate(readStore, `switchyard-queue:${site.origin}/`, 'contents');
    expect(contents.map(({ request }) => request.version)).toEqual([2, 2]);
    expect(JSON.stringify(contents)).not.toContain('SECRET');
    site.up();
    expect([await replay(site), received(site)]).toEqual(['ok', ['a', 'SECRET']]);
  });

  test('an entry that cannot be decrypted is reported and holds nothing up', async () => {
    const damaged = structuredClone(fixture);
    const [first, second] = Object.values(damaged.contents);
    first.request.key = second.request.key;
    const site = await openFixture(open, damaged);
    expect(await replay(site)).toBe('ok');
    expect(received(site)).toEqual(['second']);
    expect((await failed(site))[0]).toEqual([null, 'unreadable']);
  });

  test('the 10,001st entry is refused, and one that is put back is not', async () => {
    const site = await openFixture(open, fixture, 9995);
    const codes = await site.inWorker(async () => {
      const push = () => codeOf(queue.pushRequest({ request: write('more') }));
      const atLimit = [await push(), await push()];
      const entry = await queue.shiftRequest();
      return [...atLimit, await push(), await codeOf(queue.unshiftRequest(entry))];
    });
    expect(codes).toEqual(['ok', 'queue-full', 'ok', 'ok']);
    expect(await waiting(site)).toEqual(['first', 'second', 'more', 'more']);
  });

  test('bad input is refused clearly and stores nothing', async () => {
    const site = await open({ worker: manual() });
    const codes = await site.inWorker(async () => {
      const used = write('a');
      await used.text();
      const make = (...args) => codeOf(Promise.resolve().then(() => new Queue(...args)));
      const push = (entry) => codeOf(queue.pushRequest(entry));
      return [
        await make('writes'),
        await make(),
        await make('q', { maxRetentionTime: -1 }),
        await make('q', { idempotencyHeader: true }),
        await make('q', { onSync: 'later' }),
        await make('q', { maxAttempts: 0 }),
        await push(),
        await push({ request: '/url' }),
        await push({ request: used }),
        await push({ request: write('a'), timestamp: NaN }),
        await push({ request: write(new Uint8Array(2 ** 26 + 1)) }),
        await codeOf(
          queue
            .pushRequest({ request: write('a'), metadata: { fn() {} } })
            .catch(({ name }) => Promise.reject({ name })),
        ),
        await queue.size(),
        await push({ request: write(new Uint8Array(2 ** 26)) }),
        (await (await queue.shiftRequest()).request.arrayBuffer()).byteLength,
      ];
    });
    expect(codes).toEqual([
      'duplicate-queue-name',
      ...Array(5).fill('invalid-option'),
      ...Array(4).fill('invalid-queue-entry'),
      'queue-body-too-large',
      'DataCloneError',
      0,
      'ok',
      2 ** 26,
    ]);
  });

  test('queueing goes on after a closed connection, a full quota and a deleted database', async () => {
    const site = await open({
      worker: manual(`
        import { registerQuotaErrorCallback } from '@switchyard/core';
        ${noTimers}
        registerQuotaErrorCallback(() => (self.isFull = false));
        const { add } = IDBObjectStore.prototype;
        IDBObjectStore.prototype.add = function (...args) {
          self.connection = this.transaction.db;
          if (self.isFull && this.name === 'entries') throw new DOMException('', 'QuotaExceededError');
          return add.apply(this, args);
        };`),
    });
    await started(site);
    await queueOffline(site, 'a');
    await site.inWorker(() => connection.close());
    await queueOffline(site, 'b');
    await site.inWorker(() => (self.isFull = true));
    await queueOffline(site, 'c');
    expect(await waiting(site)).toEqual(['a', 'b', 'c']);
    expect(
      await site.evaluate(readStore, `switchyard-queue:${site.origin}/`, 'contents'),
    ).toHaveLength(3);

    await deleteDatabase(site);
    expect([await replay(site), await size(site), await databases(site)]).toEqual(['ok', 0, []]);
    await queueOffline(site, 'd');
    expect(await waiting(site)).toEqual(['d']);
  });

  test('clearing storage during a replay does not cost the next entry', async () => {
    const held = gate();
    const site = await open({ worker: manual(), routes: { '/api/write': () => held } });
    await queueOffline(site, 'a');
    site.up();
    const replayed = replay(site);
    await until(() => site.hits('/api/write'));
    if (engine === 'chromium') {
      const session = await site.page.createCDPSession();
      await session.send('Storage.clearDataForOrigin', {
        origin: site.origin,
        storageTypes: 'indexeddb',
      });
    } else await deleteDatabase(site);
    await site.inWorker(() => queue.pushRequest({ request: write('b') }));
    held.open('ok');
    expect([await replayed, received(site)]).toEqual(['ok', ['a', 'b']]);
  });

  test('two scopes keep queues of one name apart', async () => {
    const site = await open({
      worker: manual(),
      routes: { '/app/': { headers: { 'content-type': 'text/html' }, body: '<body>' } },
    });
    await site.deploy(queueWorker(), { path: '/app/sw.js' });
    const app = await site.openTab('/app/');
    await queueOffline(site, 'root');
    await post(app, 'app');
    site.up();
    await post(app, 'online');
    await until(() => received(site).includes('app'));
    expect(await waiting(site)).toEqual(['root']);
    expect(await databases(site)).toEqual(
      ['/', '/app/'].map((scope) => `switchyard-queue:${site.origin}${scope}`),
    );
  });

  // Of the three, only Firefox has had service workers with Web Locks but no `databases()`.
  test.each(['', ...(engine === 'firefox' ? ['IDBFactory.prototype.databases = undefined;'] : [])])(
    "Workbox's database is not created where there is none %s",
    async (more) => {
      const site = await open({ worker: manual(more) });
      await queueOffline(site, 'a');
      expect(await waiting(site)).toEqual(['a']);
      expect(await databases(site)).toEqual([`switchyard-queue:${site.origin}/`]);
    },
  );

  const leftInWorkbox = async (site) =>
    (await site.evaluate(readStore, 'workbox-background-sync', 'requests')).map(
      ({ queueName }) => queueName,
    );

  test('what Workbox queued is taken over, once its worker has gone', async () => {
    const site = await open({ worker: workboxWorker });
    await queueOffline(site, 'a');
    await post(site, 'foreign', '/api/other');
    await post(site, 'b', '/api/write', { headers: { authorization: 'Bearer t' } });
    site.up();
    const worker = queueWorker(
      `idempotencyHeader: 'Idempotency-Key'`,
      `self.addEventListener('install', (event) => event.waitUntil(queue.size()));`,
    );
    expect(await site.deploy(worker, { takeOver: false })).toBe('installed');
    expect(await leftInWorkbox(site)).toEqual(['writes', 'unclaimed', 'writes']);

    await site.deploy(worker);
    await until(() => site.hits('/api/write') === 2);
    await drained(site);
    expect(received(site)).toEqual(['a', 'b']);
    expect(writes(site)[1].headers).toMatchObject({
      authorization: 'Bearer t',
      'idempotency-key': expect.any(String),
    });
    expect(await leftInWorkbox(site)).toEqual(['unclaimed']);
  });

  test('a new worker does not pass for the active one while its script first runs', async () => {
    const site = await open({ worker: workboxWorker });
    await queueOffline(site, 'a');
    site.up();
    const worker = queueWorker(
      `onSync() { self.hasReplayed = true; }`,
      `const early = queue.size();
       self.addEventListener('install', (event) =>
         event.waitUntil(early.then((size) => fetch('/seen/' + size + '/' + !!self.hasReplayed))));`,
    );
    expect(await site.deploy(worker, { takeOver: false })).toBe('installed');
    expect(site.requests.map(({ path }) => path)).toContain('/seen/0/false');
    expect(await leftInWorkbox(site)).toEqual(['writes']);
    // Workbox's worker is still in control, and leaves its failed fetch unhandled.
    await site.inWorker(() => rig.unhandled.splice(0));
  });

  test.each(['before', 'after'])(
    'a take-over that stops %s it deletes a copied entry neither loses, repeats nor reorders',
    async (moment) => {
      const site = await open({ worker: workboxWorker });
      await queueOffline(site, 'a', 'b', 'c', 'd');
      site.up();
      await site.deploy(
        manual(`
          const remove = IDBObjectStore.prototype.delete;
          IDBObjectStore.prototype.delete = function (id) {
            if (id !== 3) return remove.call(this, id);
            if (${moment === 'after'}) remove.call(this, id);
            Object.defineProperty(this.transaction, 'oncomplete', { set() {} });
            this.transaction.addEventListener('complete', () => fetch('/stuck'));
          };`),
      );
      await until(() => site.hits('/stuck'));
      await site.inWorker(() => queue.pushRequest({ request: write('e') }));
      await site.deploy(queueWorker());
      await until(() => received(site).includes('e'));
      expect(received(site)).toEqual(['a', 'b', 'c', 'd', 'e']);
      expect(await leftInWorkbox(site)).toEqual([]);
    },
  );
});
