import { holdTimers, inEachBrowser, until } from '../../rig';
import { FIRST_OFFLINE_PAUSE_MS } from '../../../packages/plugins/src/background-sync/limits';
import { received, writes } from './shared';

// What workers written for Workbox rely on, documented or not. Each habit runs on both libraries.

const workerOn = (plugins, strategies) => `
  import { BackgroundSyncPlugin, Queue } from '${plugins}';
  import { NetworkOnly } from '${strategies}';
  Object.assign(self, { BackgroundSyncPlugin, Queue });
  ${holdTimers(FIRST_OFFLINE_PAUSE_MS)}
  // Only the habit itself fires a sync.
  registration.sync.register = async () => {};
  self.sync = (queue) => new Promise((waitUntil) =>
    dispatchEvent(Object.assign(new Event('sync'), { tag: 'workbox-background-sync:' + queue.name, waitUntil })));
  self.write = (body, url = '/api/write') => new Request(url, { method: 'POST', body });
  self.fill = async (queue, ...bodies) => {
    // Lets the replay with which a Switchyard queue starts pass.
    await queue.resume?.();
    for (const body of bodies) await queue.pushRequest({ request: write(body) });
    return queue;
  };
  self.bodiesIn = async (queue) => Promise.all((await queue.getAll()).map(({ request }) => request.text()));
  self.send = (plugin, request) =>
    new NetworkOnly({ plugins: [plugin] }).handle({ event: rig.event, request }).then(({ status }) => status, () => 'failed');`;

const habits = {
  async 'a subclass overrides replayRequests'() {
    class Own extends Queue {
      #calls = [];
      async replayRequests(argument) {
        this.#calls.push(argument.queue === this, await this.size());
        await super.replayRequests();
      }
      calls = () => this.#calls;
    }
    const queue = await fill(new Own('subclass'), 'a', 'b');
    await sync(queue);
    return [queue.calls(), await queue.size()];
  },

  async 'a subclass replays with a loop of its own'() {
    class Own extends Queue {
      async replayRequests() {
        for (let entry; (entry = await this.popRequest());) await fetch(entry.request);
      }
    }
    const queue = await fill(new Own('loop'), 'a', 'b');
    await sync(queue);
    return queue.size();
  },

  async 'replayRequests is replaced on the prototype'() {
    const original = Queue.prototype.replayRequests;
    let calls = 0;
    Queue.prototype.replayRequests = function () {
      calls++;
      return original.call(this);
    };
    await sync(await fill(new Queue('patched'), 'a'));
    Queue.prototype.replayRequests = original;
    return calls;
  },

  async 'a subclass changes and skips entries in shiftRequest'() {
    class Own extends Queue {
      async shiftRequest() {
        const entry = await super.shiftRequest();
        const body = await entry?.request.text();
        if (body === 'stale') return this.shiftRequest();
        return entry && { ...entry, request: write(`${body} with a token`) };
      }
    }
    const queue = await fill(new Own('shift'), 'a', 'stale', 'b', 'stale');
    await sync(queue);
    return queue.size();
  },

  async 'a subclass overrides pushRequest and registerSync'() {
    const calls = [];
    class Own extends Queue {
      pushRequest(entry) {
        return super.pushRequest({ ...entry, metadata: { user: 7 } });
      }
      async registerSync() {
        calls.push('registerSync');
      }
    }
    const queue = await fill(new Own('push'), 'a');
    return [calls, (await queue.shiftRequest()).metadata];
  },

  async 'onSync is inherited by the options, and compares its queue'() {
    let seen;
    class Options {
      onSync({ queue: given }) {
        seen = [given === queue, this === queue];
      }
    }
    const queue = await fill(new Queue('inherited', new Options()), 'a');
    await sync(queue);
    return [seen, await bodiesIn(queue)];
  },

  async 'one options object is changed for the next queue'() {
    const calls = [];
    const options = { onSync: () => calls.push('first') };
    const queue = await fill(new Queue('shared', options));
    options.onSync = () => calls.push('second');
    await sync(queue);
    return calls;
  },

  async 'the options are frozen, the name is a number, the retention time no number, the timestamp a Date'() {
    const seen = [];
    for (const [name, maxRetentionTime] of [NaN, '60', '24h', null].entries()) {
      const queue = await fill(new Queue(name, Object.freeze({ maxRetentionTime })));
      await queue.pushRequest({ request: write('date'), timestamp: new Date() });
      await queue.pushRequest({ request: write('text'), timestamp: new Date().toISOString() });
      await sync(queue);
      seen.push(queue.name, await queue.size());
    }
    return seen;
  },

  async 'the loop goes on past a failure, and throws at the end'() {
    async function onSync({ queue }) {
      const failed = [];
      for (let entry; (entry = await queue.shiftRequest());) {
        const { ok } = await fetch(entry.request.clone());
        if (!ok) failed.push(entry);
      }
      for (const entry of failed) await queue.pushRequest(entry);
      throw new Error(`${failed.length} failed, ${await queue.size()} wait`);
    }
    const queue = await fill(new Queue('goOn', { onSync }), '500', 'b');
    return [await sync(queue).catch(({ message }) => message), await bodiesIn(queue)];
  },

  async 'the plugin is spread or destructured, and its queue reached as _queue'() {
    const plugin = new BackgroundSyncPlugin('spread');
    await fill(plugin._queue);
    const { fetchDidFail } = plugin;
    await fetchDidFail({ request: write('by hand') });
    const sent = await send({ ...plugin, fetchDidSucceed: undefined }, write('b', '/broken'));
    return [sent, await bodiesIn(plugin._queue), await send({ ...plugin }, write('c', '/other'))];
  },

  async 'a subclass of the plugin adds hooks as methods'() {
    class Own extends BackgroundSyncPlugin {
      async requestWillFetch() {
        return write('503');
      }
      async fetchDidSucceed({ response }) {
        if (response.status >= 500) throw new Error('Queue it.');
        return response;
      }
    }
    const plugin = new Own('hooks', { idempotencyHeader: 'key' });
    await fill(plugin._queue);
    return [await send(plugin, write('a')), await bodiesIn(plugin._queue)];
  },
};

const routes = {
  '/api/write': ({ body }) => ({ status: Number(body) || 200 }),
  '/broken': (_, response) => void response.destroy(),
};

inEachBrowser(
  ({ open }) => {
    test("Workbox's habits give the same here", async () => {
      const results = [];
      for (const libraries of [
        ['workbox-background-sync', 'workbox-strategies'],
        ['@switchyard/plugins', '@switchyard/strategies'],
      ]) {
        const site = await open({ worker: workerOn(...libraries), routes });
        const seen = {};
        for (const [name, habit] of Object.entries(habits)) {
          const result = await site.inWorker(`Object.values({ ${habit} })[0]`);
          // A fetch that gets through replays a Switchyard queue, which is a difference of its own.
          seen[name] = { result, sent: name.includes('spread') ? [] : received(site) };
          await site.idle();
          site.requests.length = 0;
        }
        results.push(seen);
      }
      const [theirs, ours] = results;
      expect(ours).toEqual(theirs);
      expect(ours['a subclass overrides replayRequests']).toEqual({
        result: [[true, 2], 0],
        sent: ['a', 'b'],
      });
    });

    test('what Workbox queued under a number, or with a Date, is taken over', async () => {
      const site = await open({
        worker: workerOn('workbox-background-sync', 'workbox-strategies'),
      });
      await site.inWorker(async () => {
        const queue = new Queue(7);
        await queue.pushRequest({ request: write('expired'), timestamp: new Date(1) });
        await queue.pushRequest({ request: write('a'), timestamp: new Date() });
      });
      await site.deploy(`import { Queue } from '@switchyard/plugins'; new Queue(7);`);
      await until(() => writes(site).length);
      expect(received(site)).toEqual(['a']);
    });
  },
  { only: ['chromium'] },
);
