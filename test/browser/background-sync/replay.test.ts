import { FIRST_OFFLINE_PAUSE_MS } from '../../../packages/plugins/src/background-sync/limits';
import { gate, holdTimers, inEachBrowser, until } from '../../rig';
import {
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

const keyed = queueWorker(`idempotencyHeader: 'Idempotency-Key'`);
const statusInBody = ({ body }) => ({ status: Number(body) || 200 });

function submitForm(action, referrerPolicy) {
  document.head.innerHTML = `<meta name="referrer" content="${referrerPolicy}">`;
  document.body.innerHTML = `<iframe name="out"></iframe>
    <form method="post" action="${action}" target="out"><input name="a" value="1"></form>`;
  document.forms[0].submit();
}

/** Waits for the answer to show, since the next form removes the frame and so aborts its request. */
async function submit(site, action, referrerPolicy) {
  await site.evaluate(submitForm, action, referrerPolicy);
  await until(
    () => site.evaluate(() => document.querySelector('iframe').contentDocument?.body?.textContent),
    `the answer to ${action}`,
  );
}

function collectMessages() {
  self.messages = [];
  navigator.serviceWorker.onmessage = ({ data }) => messages.push(data);
}

inEachBrowser(({ open, engine }) => {
  test('a write is retried by itself through 503, 408 and 429, and nothing overtakes it', async () => {
    const times = [];
    const site = await open({
      worker: queueWorker('', holdTimers(FIRST_OFFLINE_PAUSE_MS)),
      routes: {
        '/api/write': ({ hit }) => {
          times.push(Date.now());
          const headers = hit === 4 ? { 'retry-after': '2' } : {};
          return { status: [503, 408, 200, 429][hit - 1] ?? 200, headers };
        },
      },
    });
    await started(site);
    await queueOffline(site, 'a', 'b');
    site.up();
    await site.inWorker(() => runHeldTimers());
    await drained(site);
    expect(received(site)).toEqual(['a', 'a', 'a', 'b', 'b']);
    // Lower bounds, which no load on the machine can break.
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);
    expect(times[2] - times[1]).toBeGreaterThanOrEqual(1990);
    expect(times[4] - times[3]).toBeGreaterThanOrEqual(1990);
    expect(await failed(site)).toEqual([]);
  });

  test('Retry-After holds against every trigger, and for the next worker', async () => {
    const worker = queueWorker();
    const site = await open({
      worker,
      routes: { '/api/write': { status: 429, headers: { 'retry-after': '3600' } } },
    });
    await queueOffline(site, 'a');
    site.up();
    expect(await replay(site)).toBe('queue-replay-failed');
    await post(site, 'other', '/api/other');
    await kill(site, engine, worker);
    await site.inWorker(() => queue.resume());
    expect(await replay(site)).toBe('queue-replay-failed');
    expect(received(site)).toEqual(['a', 'other']);
    expect(await waiting(site)).toEqual(['a']);
  });

  test('replays that are asked for together send each entry once, and share a 503', async () => {
    const site = await open({
      worker: queueWorker('onSync() {}'),
      routes: { '/api/write': ({ hit }) => ({ status: hit === 1 ? 503 : 200 }) },
    });
    await queueOffline(site, 'a', 'b', 'c');
    site.up();
    const thrice = () =>
      site.inWorker(() => Promise.all([1, 2, 3].map(() => codeOf(queue.replayRequests()))));
    expect(await thrice()).toEqual(Array(3).fill('queue-replay-failed'));
    expect(await thrice()).toEqual(['ok', 'ok', 'ok']);
    expect(received(site)).toEqual(['a', 'a', 'b', 'c']);
  });

  test('a waiting worker does not replay beside the active one', async () => {
    const held = gate();
    const worker = queueWorker(
      'onSync() {}',
      `${noTimers} self.onmessage = (e) => e.waitUntil(queue.replayRequests());`,
    );
    const site = await open({ worker, routes: { '/api/write': () => held } });
    await queueOffline(site, 'a', 'b');
    site.up();
    expect(await site.deploy(worker, { takeOver: false })).toBe('installed');
    await site.evaluate(async () => {
      const { active, waiting } = await navigator.serviceWorker.getRegistration();
      for (const each of [active, waiting]) each.postMessage('replay');
    });
    await until(() => site.hits('/api/write'));
    await until(() => site.evaluate(async () => (await navigator.locks.query()).pending.length));
    held.open('ok');
    await drained(site);
    expect(received(site)).toEqual(['a', 'b']);
  });

  test('a fetch that gets through replays the queue within its event', async () => {
    const site = await open({ worker: queueWorker('', noTimers) });
    await started(site);
    await queueOffline(site, 'a', 'b');
    site.up();
    await post(site, 'c');
    await site.idle();
    expect(received(site)).toEqual(['c', 'a', 'b']);
  });

  test('a worker killed during a replay loses nothing, and repeats only that write, with its key', async () => {
    const site = await open({
      worker: keyed,
      routes: { '/api/write': ({ hit }) => (hit === 2 ? gate() : 'ok') },
    });
    await queueOffline(site, 'a', 'b', 'c');
    site.up();
    await site.inWorker(() => void queue.resume());
    await until(() => site.hits('/api/write') === 2);
    await kill(site, engine, keyed);
    await drained(site);
    expect(received(site)).toEqual(['a', 'b', 'b', 'c']);
    const keys = writes(site).map(({ headers }) => headers['idempotency-key']);
    expect(keys[2]).toBe(keys[1]);
    expect(new Set(keys).size).toBe(3);
  });

  test("the first attempt has the replay's key, and the page's own key is kept", async () => {
    const site = await open({ worker: keyed });
    const inits = [{}, { mode: 'no-cors' }, { headers: { 'idempotency-key': 'mine' } }];
    for (const init of inits) {
      site.requests.length = 0;
      site.route('/api/write', (_, response) => void response.destroy());
      await post(site, 'a', '/api/write', init);
      site.route('/api/write', 'ok');
      expect(await replay(site)).toBe('ok');
      const sent = writes(site).map(({ headers }) => [headers['idempotency-key'], headers.referer]);
      expect(sent.length).toBeGreaterThan(1);
      expect(sent[0]).toEqual([
        init.headers ? 'mine' : expect.stringMatching(/^[\da-f-]{36}$/),
        `${site.origin}/`,
      ]);
      expect(sent).toEqual(sent.map(() => sent[0]));
    }
  });

  test('refused, redirected and expired entries are reported, kept, and can be retried in order', async () => {
    const site = await open({
      worker: queueWorker('maxRetentionTime: 10, onSync() {}', noTimers),
      routes: {
        '/api/write': statusInBody,
        '/api/private': { status: 302, headers: { location: '/login' } },
      },
    });
    await started(site);
    await site.evaluate(collectMessages);
    await site.inWorker(async () => {
      await queue.pushRequest({ request: write('old'), timestamp: Date.now() - 11 * 60_000 });
      await queue.pushRequest({ request: write('422') });
      for (const redirect of ['follow', 'manual', 'error']) {
        await queue.pushRequest({
          request: new Request(write(redirect, '/api/private'), { redirect }),
        });
      }
      await queue.pushRequest({ request: write('fine') });
    });
    expect(await replay(site)).toBe('ok');
    expect(received(site)).toEqual(['422', 'follow', 'manual', 'error', 'fine']);
    expect(await size(site)).toBe(0);
    expect(await failed(site)).toEqual([
      ['old', 'expired'],
      ['422', 'refused'],
      ...['follow', 'manual', 'error'].map((body) => [body, 'redirected']),
    ]);
    await replay(site);
    expect(await site.inWorker(() => failures)).toEqual([
      ['expired', null],
      ['refused', 422],
      ['redirected', 200],
      ['redirected', 0],
      ['redirected', 0],
    ]);
    await until(() => site.evaluate(() => messages.length === 5));
    expect(await site.evaluate(() => messages[1])).toEqual({
      type: 'QUEUE_REQUEST_FAILED',
      meta: 'switchyard-background-sync',
      payload: {
        queueName: 'writes',
        id: expect.any(String),
        reason: 'refused',
        status: 422,
        method: 'POST',
        url: `${site.origin}/api/write`,
      },
    });

    await site.inWorker(async () => {
      await queue.pushRequest({ request: write('new') });
      await queue.deleteFailed((await queue.getFailed())[1].id);
      await queue.retryFailed();
    });
    expect(await waiting(site)).toEqual(['old', 'follow', 'manual', 'error', 'new']);
    expect(await failed(site)).toEqual([]);
  });

  test('maxAttempts sets an entry aside, counts no outage, and passes Retry-After on', async () => {
    const site = await open({
      worker: queueWorker('maxAttempts: 2, onSync() {}', noTimers),
      routes: {
        '/api/write': ({ body, hit }) => ({
          status: Number(body) || 200,
          headers: hit === 5 ? { 'retry-after': '3600' } : {},
        }),
      },
    });
    await started(site);
    await queueOffline(site, '500', 'good', '429', 'later');
    for (let attempt = 0; attempt < 3; attempt++) await replay(site);
    site.up();
    await replay(site);
    expect([received(site), await failed(site)]).toEqual([['500'], []]);
    await replay(site);
    expect(await replay(site)).toBe('queue-replay-failed');
    expect(received(site)).toEqual(['500', '500', 'good', '429', '429']);
    expect(await waiting(site)).toEqual(['later']);
    expect(await site.inWorker(() => failures)).toEqual([
      ['exhausted', 500],
      ['exhausted', 429],
    ]);

    await site.inWorker(() => queue.retryFailed());
    await replay(site);
    expect(await waiting(site)).toEqual(['500', '429', 'later']);
  });

  test('a report that a kill cut off is made again', async () => {
    const worker = queueWorker(`
      async onFailure() { if ((await (await fetch('/told')).text()) === '/told 1') await new Promise(() => {}); }`);
    const site = await open({ worker, routes: { '/api/write': statusInBody } });
    await site.inWorker(async () => {
      await queue.pushRequest({ request: write('400') });
      void queue.resume();
    });
    await until(() => site.hits('/told'));
    await kill(site, engine, worker);
    await until(() => site.hits('/told') === 2);
    expect(received(site)).toEqual(['400']);
  });

  test('callbacks refresh a token, judge answers, and may use the queue or throw', async () => {
    const site = await open({
      worker: queueWorker(`
        requestWillReplay({ request }) {
          request.headers.set('authorization', self.token ?? 'stale');
          return request;
        },
        judgeResponse: ({ response }) => (response.url.endsWith('/thanks') ? 'accepted' : undefined),
        async onFailure({ queue, entry }) {
          self.token = 'fresh';
          await queue.retryFailed(entry.id);
          await queue.resume();
          throw new Error('careless');
        }`),
      routes: {
        '/api/write': ({ headers }) =>
          headers.authorization === 'fresh'
            ? { status: 303, headers: { location: '/thanks' } }
            : { status: 401 },
      },
    });
    await started(site);
    await site.inWorker(async () => {
      await queue.pushRequest({ request: write('a') });
      await queue.resume();
    });
    expect(received(site)).toEqual(['a', 'a']);
    expect([await waiting(site), await failed(site)]).toEqual([[], []]);
  });

  test('an entry that fails again during its own report is reported again', async () => {
    const site = await open({
      worker: queueWorker(
        `async onFailure({ queue, entry }) {
          if (failures.push(entry.status) > 1) return;
          await queue.retryFailed(entry.id);
          await queue.resume();
        }`,
        noTimers,
      ),
      routes: { '/api/write': ({ hit }) => ({ status: hit === 1 ? 401 : 403 }) },
    });
    await started(site);
    await site.inWorker(async () => {
      await queue.pushRequest({ request: write('a'), timestamp: Date.now() - 1000 });
      await queue.resume();
      await queue.resume();
    });
    await until(() => site.inWorker(() => failures.length === 2), 'the second report');
    expect(await site.inWorker(() => failures)).toEqual([401, 403]);
  });

  test('binary and multipart bodies arrive byte for byte', async () => {
    const site = await open({ worker: keyed });
    site.down();
    await site.evaluate(async () => {
      const bytes = Uint8Array.from({ length: 300_000 }, (_, index) => index);
      const form = new FormData();
      form.set('title', 'café');
      form.set('file', new File([bytes], 'a.bin'));
      for (const body of [bytes, new Blob([bytes]), form, undefined]) {
        await fetch('/api/write', { method: 'POST', body }).catch(() => {});
      }
    });
    site.up();
    expect(await replay(site)).toBe('ok');
    const bytes = Buffer.from(Uint8Array.from({ length: 300_000 }, (_, index) => index));
    const [plain, blob, multipart, empty] = writes(site);
    expect([plain.body.equals(bytes), blob.body.equals(bytes), empty.body.length]).toEqual([
      true,
      true,
      0,
    ]);
    const headers = { 'content-type': multipart.headers['content-type'] };
    const form = await new Response(multipart.body, { headers }).formData();
    expect(form.get('title')).toBe('café');
    expect(Buffer.from(await form.get('file').arrayBuffer()).equals(bytes)).toBe(true);
  });

  test("the site's own form is queued, and one that may be another site's is not", async () => {
    const site = await open({
      worker: queueWorker(
        `idempotencyHeader: 'Idempotency-Key', onSync() {}`,
        `import { setCatchHandler } from '@switchyard/routing';
         setCatchHandler({ handle: () => new Response('offline') });`,
      ),
    });
    await site.evaluate(collectMessages);
    for (const policy of ['no-referrer', 'same-origin']) await submit(site, '/api/online', policy);
    expect(writes(site).map(({ headers }) => 'idempotency-key' in headers)).toEqual([false, true]);

    site.down();
    await submit(site, '/api/foreign', 'no-referrer');
    const { payload } = await until(() => site.evaluate(() => messages[0]));
    expect(payload).toMatchObject({ reason: 'not-queued', code: 'queue-foreign-form' });
    await submit(site, '/api/own', 'same-origin');
    await until(() => size(site));
    site.up();
    await replay(site);
    expect(
      writes(site)
        .slice(2)
        .map(({ path, body }) => `${path} ${body}`),
    ).toEqual(['/api/own a=1']);
  });
});

inEachBrowser(
  ({ open }) => {
    test('a stopped worker replays when it starts', async () => {
      const site = await open({ worker: queueWorker('', noTimers) });
      await queueOffline(site, 'a', 'b');
      site.up();
      await site.stopWorker();
      await drained(site);
      expect([...new Set(received(site))]).toEqual(['a', 'b']);
    });
  },
  { stoppable: true },
);

inEachBrowser(
  ({ open }) => {
    test('the Background Sync API replays, under the tag that Workbox uses', async () => {
      const site = await open({
        worker: queueWorker('forceSyncFallback: false', noTimers),
      });
      await started(site);
      const session = await site.page.createCDPSession();
      const registered = new Promise((resolve) =>
        session.on('ServiceWorker.workerRegistrationUpdated', ({ registrations }) => {
          const own = registrations.find(({ scopeURL }) => scopeURL === `${site.origin}/`);
          if (own) resolve(own.registrationId);
        }),
      );
      await session.send('ServiceWorker.enable');
      const tag = 'workbox-background-sync:writes';
      await site.inWorker(() => {
        self.rejections = [];
        self.addEventListener('unhandledrejection', (event) => rejections.push(event));
      });

      await queueOffline(site, 'a');
      await until(() => site.inWorker(() => rejections.length), 'the sync event to fail');
      // A sync that had succeeded would be gone.
      expect(await site.inWorker(() => registration.sync.getTags())).toEqual([tag]);
      site.up();
      await session.send('ServiceWorker.dispatchSyncEvent', {
        origin: site.origin,
        registrationId: await registered,
        tag,
        lastChance: false,
      });
      await drained(site);
      expect(received(site)).toEqual(['a']);
    });
  },
  { only: ['chromium'] },
);
