import { gate, inEachBrowser, until } from '../../rig';
import { kill, queueWorker, received, replay, size, started, waiting } from './shared';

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
    'a loop over %s that is killed repeats only the write under way',
    async (send) => {
      const worker = withOnSync(loop(send));
      const site = await open({ worker, routes: holdAt(2) });
      await start(site);
      await until(() => site.hits('/api/write') === 2);
      await kill(site, engine, worker);
      await until(() => received(site).includes('c'));
      expect(received(site)).toEqual(['a', 'b', 'b', 'c']);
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
      [loop('fetch(entry.request)', 'null'), ['b', 'c']],
      [loop('fetch(entry.request.clone())', 'queue.pushRequest(entry)'), ['c', 'b']],
      [loop(`fetch(${rebuilt})`, `queue.unshiftRequest({ request: ${rebuilt} })`), ['b', 'c']],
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
