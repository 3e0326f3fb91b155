import { gate, inEachBrowser, until } from '../../rig';
import {
  drained,
  kill,
  post,
  queueWorker,
  received,
  replay,
  size,
  started,
  waiting,
  databases,
  deleteDatabase,
} from './shared';

const withOnSync = (body) => queueWorker(`async onSync({ queue }) { ${body} }`);

const loop = (send, putBack = 'queue.unshiftRequest(entry)') => `
  for (let entry; (entry = await queue.shiftRequest()); ) {
    try { await ${send}; } catch (error) { await ${putBack}; throw error; }
  }`;

/** Queues a, b and c, and starts a run that no event waits for. */
async function start(site) {
  await started(site);
  await site.inWorker(async () => {
    await Promise.all(['a', 'b', 'c'].map((body) => queue.pushRequest({ request: write(body) })));
    self.run = queue.resume();
  });
}

const holdAt = (held) => ({ '/api/write': ({ hit }) => (hit === held ? gate() : 'ok') });

inEachBrowser(({ open, engine }) => {
  test.each(['fetch(entry.request)', 'fetch(entry.request.clone())'])(
    'a loop over %s that is killed loses nothing',
    async (send) => {
      const worker = withOnSync(loop(send));
      const site = await open({ worker, routes: holdAt(2) });
      await start(site);
      await until(() => site.hits('/api/write') === 2);
      await kill(site, engine, worker);
      await until(() => received(site).includes('c'));
      expect(received(site)).toEqual(['a', 'b', 'a', 'b', 'c']);
    },
  );

  test('a batch that is killed is sent again whole', async () => {
    const worker = withOnSync(`
      let batch = '';
      for (let entry; (entry = await queue.shiftRequest()); await queue.size()) batch += await entry.request.text();
      if (batch) await fetch(write(batch));`);
    const site = await open({ worker, routes: holdAt(1) });
    await start(site);
    await until(() => site.hits('/api/write'));
    await kill(site, engine, worker);
    await until(() => site.hits('/api/write') === 2);
    expect(received(site)).toEqual(['abc', 'abc']);
  });

  test('parallel sends that are killed are all sent again', async () => {
    const worker = withOnSync(`
      const sends = [];
      for (let entry; (entry = await queue.shiftRequest()); ) sends.push(fetch(entry.request));
      await Promise.all(sends);`);
    const site = await open({
      worker,
      routes: { '/api/write': ({ hit }) => (hit <= 3 ? gate() : 'ok') },
    });
    await start(site);
    await until(() => site.hits('/api/write') === 3);
    await kill(site, engine, worker);
    await until(() => site.hits('/api/write') === 6);
    expect(received(site).slice(3).sort()).toEqual(['a', 'b', 'c']);
  });

  test('however a loop puts a failed entry back, or forgets to, it is there once', async () => {
    const rebuilt = 'write(entry.text ??= await entry.request.text())';
    const loops = [
      [loop('fetch(entry.request)'), ['b', 'c']],
      [loop('fetch(entry.request)', 'null'), ['a', 'b', 'c']],
      [loop('fetch(entry.request.clone())', 'queue.pushRequest(entry)'), ['c', 'b']],
      [loop(`fetch(${rebuilt})`, `queue.unshiftRequest({ request: ${rebuilt} })`), ['b', 'c']],
      [loop('fetch(entry.request)', 'queue.pushRequest({ request: entry.request })'), ['c', 'b']],
      // Its body is used up, so it is refused, and what was taken stays.
      [
        loop(
          'fetch(entry.copy = entry.request.clone())',
          'queue.pushRequest({ request: entry.copy })',
        ),
        ['a', 'b', 'c'],
      ],
      [
        loop('fetch(entry.request)', `new Queue('dead', { onSync() {} }).pushRequest(entry)`),
        ['c'],
      ],
    ];
    const site = await open({
      worker: withOnSync('await self.body?.(queue);'),
      routes: {
        '/api/write': ({ body }, response) =>
          String(body) === 'a' ? 'ok' : void response.destroy(),
      },
    });
    for (const [body, left] of loops) {
      const found = await site.inWorker(async (body) => {
        await queue.clear();
        for (const text of ['a', 'b', 'c']) await queue.pushRequest({ request: write(text) });
        self.body = (0, eval)(`async (queue) => { self.body = undefined; ${body} }`);
        await queue.resume();
        return Promise.all((await queue.getAll()).map(({ request }) => request.text()));
      }, body);
      expect([body, found]).toEqual([body, left]);
    }
  });

  test('three DELETEs that are collected with I/O in between outlast a kill during their batch', async () => {
    const worker = withOnSync(`
      const urls = [];
      for (let entry; (entry = await queue.shiftRequest()); await fetch('/io')) urls.push(entry.request.url.at(-1));
      if (urls.length) await fetch(write(urls.join('')));`);
    const site = await open({ worker, routes: holdAt(1) });
    await started(site);
    await site.inWorker(async () => {
      const remove = (id) => ({ request: new Request(`/api/${id}`, { method: 'DELETE' }) });
      await Promise.all([1, 2, 3].map((id) => queue.pushRequest(remove(id))));
      void queue.resume();
    });
    await until(() => site.hits('/api/write'));
    await kill(site, engine, worker);
    await until(() => site.hits('/api/write') === 2);
    expect(received(site)).toEqual(['123', '123']);
  });

  test('a write that is rebuilt and pushed back through an outage is one entry and one delivery', async () => {
    const site = await open({
      worker: queueWorker(`
        forceSyncFallback: false,
        async onSync({ queue }) {
          for (let entry; (entry = await queue.shiftRequest()); ) {
            const request = new Request(entry.request, { headers: { authorization: 'new' } });
            self.attempts = (self.attempts ?? 0) + 1;
            try { await fetch(request.clone()); } catch (error) { await queue.pushRequest({ request }); throw error; }
          }
        }`),
    });
    await started(site);
    site.down();
    await post(site, 'a');
    await until(() => site.inWorker(() => queue.resume().then(() => self.attempts >= 4)));
    await until(async () => (await size(site)) === 1, 'one entry');
    site.up();
    await site.inWorker(() => queue.resume());
    await drained(site);
    expect(received(site)).toEqual(['a']);
  });

  test("a page's write during onSync is no put-back, even if it is just like the held one", async () => {
    const site = await open({
      worker: queueWorker(
        `idempotencyHeader: 'key',
        async onSync({ queue }) {
          if (!self.held) return;
          await queue.shiftRequest();
          self.isHolding = true;
          await held;
          throw new Error('careless');
        }`,
        `registerRoute(/own/, async ({ request }) => {
          await queue.unshiftRequest({ request: request.clone() });
          return new Response();
        }, 'POST');`,
      ),
    });
    await started(site);
    site.down();
    await post(site, 'a');
    await site.inWorker(() => {
      self.held = new Promise((resolve) => (self.release = resolve));
      self.run = queue.resume();
    });
    await until(() => site.inWorker(() => self.isHolding));
    await post(site, 'a');
    await post(site, 'own', '/own');
    await site.inWorker(async () => {
      await queue.pushRequest({ request: write('message') });
      self.held = undefined;
      release();
      await run;
    });
    expect(await waiting(site)).toEqual(['own', 'a', 'a', 'message']);
  });

  test('what is put back after clear(), or after the database is deleted, stays deleted', async () => {
    const site = await open({
      worker: withOnSync(`
        const entry = self.putBack && (await queue.shiftRequest());
        if (!entry) return;
        await new Promise((resolve) => (self.release = resolve));
        await putBack(entry);
        throw new Error('offline');`),
    });
    await started(site);
    const whileHeld = async (putBack, remove) => {
      await site.inWorker(async (source) => {
        await queue.pushRequest({ request: write('a') });
        self.release = undefined;
        self.putBack = (0, eval)(source);
        self.run = queue.resume();
      }, putBack);
      await until(() => site.inWorker(() => !!self.release));
      await remove();
      await site.inWorker(async () => {
        release();
        await run;
        self.putBack = undefined;
      });
      expect(await size(site)).toBe(0);
    };
    const same = '(entry) => queue.unshiftRequest(entry)';
    await whileHeld(same, () => site.inWorker(() => queue.clear()));
    for (const putBack of [
      same,
      '({ request }) => queue.pushRequest({ request: request.clone() })',
    ]) {
      await whileHeld(putBack, () => deleteDatabase(site));
      expect(await databases(site)).toEqual([]);
    }
  });

  test('replayRequests works inside onSync, and from outside does not overtake it', async () => {
    const held = gate();
    const site = await open({
      worker: withOnSync(`
        if (self.isInside) return queue.replayRequests();
        const entry = await queue.shiftRequest();
        if (entry) await fetch(entry.request);`),
      routes: { '/api/write': () => held },
    });
    await start(site);
    await until(() => site.hits('/api/write'));
    expect(await replay(site)).toBe('ok');
    expect([received(site), await waiting(site)]).toEqual([['a'], ['b', 'c']]);
    held.open('ok');
    await site.inWorker(() => run.then(() => (self.isInside = true)));
    expect(received(site)).toEqual(['a', 'b', 'c']);

    await start(site);
    await site.inWorker(() => run);
    expect([received(site).join(''), await size(site)]).toEqual(['abcabc', 0]);
  });

  test("outside onSync the queue's methods do what Workbox documents", async () => {
    const site = await open({ worker: withOnSync('') });
    const seen = await site.inWorker(async () => {
      const show = async (entry) => entry && { ...entry, request: await entry.request.text() };
      const kept = write('x'.repeat(2_000_000));
      await Promise.all([
        queue.pushRequest({ request: kept }),
        queue.pushRequest({ request: write('last'), metadata: { tags: ['t'] }, timestamp: 9e12 }),
        queue.unshiftRequest({ request: write('first') }),
      ]);
      await new Queue('other', { onSync() {} }).pushRequest({
        request: new Request('/h', { method: 'HEAD' }),
      });
      return [
        queue.name,
        kept.bodyUsed,
        await queue.size(),
        await show(await queue.popRequest()),
        await show(await queue.shiftRequest()),
        (await show(await queue.shiftRequest())).request.length,
        await queue.popRequest(),
        await queue.size(),
      ];
    });
    expect(seen).toEqual([
      'writes',
      false,
      3,
      { request: 'last', metadata: { tags: ['t'] }, timestamp: 9e12 },
      { request: 'first', timestamp: expect.any(Number) },
      2_000_000,
      null,
      0,
    ]);
  });
});
