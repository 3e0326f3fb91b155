import { createHash, randomUUID } from 'node:crypto';
import { bundle } from '../../rig/bundle';
import { IDBKeyRange, memoryDatabase } from './memoryDatabase';

// The queue's real code on a simulated platform, whose clock jumps and whose worker can be killed
// before any transaction, around any fetch, and at any pause of the app's.

const tick = () => new Promise((resolve) => setImmediate(resolve));
const never = () => new Promise(() => {});
const copy = async (_, __, data) => new Uint8Array(data).slice().buffer;

/** Encryption is the browser tests' to cover. Node's would answer from another thread. */
const crypto = {
  randomUUID,
  getRandomValues: (bytes) => bytes,
  subtle: {
    importKey: async () => ({}),
    encrypt: copy,
    decrypt: copy,
    digest: async (_, data) => createHash('sha256').update(new Uint8Array(data)).digest(),
  },
};

export async function compileQueue() {
  const code = await bundle(`
    import { BackgroundSyncPlugin, Queue } from '@switchyard/plugins';
    self.exports = { BackgroundSyncPlugin, Queue };`);
  let run;
  return (scope) => {
    run ??= new Function('self', ...Object.keys(scope), `'use strict'; ${code}`);
    run(scope, ...Object.values(scope));
  };
}

export class Simulation {
  now = 1_800_000_000_000;
  /** The points passed so far at which the worker could have been killed. */
  steps = 0;
  killAt = -1;
  kills = 0;
  /** Called at each step. */
  onStep = () => {};
  #database = memoryDatabase();
  #timers = new Map();
  #timerIds = 0;
  #activity = 0;
  #sync = 'none';
  #worker;
  #setUp;

  /** `start(scope)` makes the worker's queue, and `server(request)` gives a status or throws. */
  constructor(setUp) {
    this.#setUp = setUp;
  }

  get app() {
    return this.#worker.app;
  }

  startWorker() {
    const { load, start, server, hasSyncAPI } = this.#setUp;
    const worker = { isDead: false, listeners: {} };
    const step = () => {
      this.#activity++;
      if (worker.isDead) return false;
      if (this.steps++ === this.killAt) this.kill();
      else this.onStep();
      return !worker.isDead;
    };
    const locks = new Map();
    const scope = {
      crypto,
      IDBKeyRange,
      Date: Object.assign(class extends Date {}, { now: () => this.now }),
      performance: { now: () => this.now },
      location: { origin: 'https://site.test' },
      serviceWorker: { state: 'activated' },
      clients: { matchAll: async () => [] },
      registration: {
        scope: 'https://site.test/',
        sync: hasSyncAPI && { register: async () => worker.isDead || this.#registerSync() },
      },
      addEventListener: (type, listener) => (worker.listeners[type] = listener),
      navigator: {
        locks: {
          request(name, task) {
            const result = (locks.get(name) ?? Promise.resolve()).then(task);
            locks.set(
              name,
              result.catch(() => {}),
            );
            return result;
          },
        },
      },
      setTimeout: (run, ms) => {
        if (!worker.isDead) this.#timers.set(++this.#timerIds, { at: this.now + ms, run });
        return this.#timerIds;
      },
      clearTimeout: (id) => worker.isDead || this.#timers.delete(id),
      indexedDB: this.#database.factory({ mayStart: step, onActivity: () => this.#activity++ }),
      async fetch(request) {
        await request.arrayBuffer();
        if (!step()) await never();
        const status = await server(request);
        await tick();
        if (!step()) await never();
        return new Response(null, { status });
      },
      async pause() {
        await tick();
        if (!step()) await never();
      },
    };
    this.#worker = worker;
    load(scope);
    worker.app = start(scope);
  }

  kill() {
    this.kills++;
    this.#worker.isDead = true;
    this.#timers.clear();
    if (this.#sync !== 'none') this.#sync = 'waiting';
  }

  /** Runs until `isOver()`, or until nothing is left to happen. A killed worker starts again. */
  async run(isOver = () => false) {
    for (;;) {
      for (let quiet = 0; quiet < 4; quiet++) {
        const before = this.#activity;
        await tick();
        if (this.#activity !== before) quiet = 0;
        if (this.steps > 20_000) throw new Error('The queue never comes to rest.');
      }
      if (isOver()) return;
      if (this.#worker.isDead) {
        this.now += 1000;
        this.startWorker();
        continue;
      }
      const [next] = [...this.#timers].sort(([, a], [, b]) => a.at - b.at);
      if (!next) return;
      const [id, { at, run }] = next;
      this.#timers.delete(id);
      this.now = Math.max(this.now, at);
      run();
    }
  }

  /** The number of entries in storage, held or not. */
  get stored() {
    return this.#database.count();
  }

  /** As Chromium: a new registration fires at once, and so does one made while the event runs. */
  #registerSync() {
    if (this.#sync === 'firing') this.#sync = 'renewed';
    if (this.#sync !== 'none') return;
    this.#sync = 'firing';
    const worker = this.#worker;
    const end = (state) => {
      if (worker.isDead) return;
      const isRenewed = this.#sync === 'renewed';
      this.#sync = isRenewed ? 'none' : state;
      if (isRenewed) this.#registerSync();
    };
    setImmediate(() =>
      worker.listeners.sync({
        tag: 'workbox-background-sync:writes',
        waitUntil: (done) =>
          done.then(
            () => end('none'),
            () => end('waiting'),
          ),
      }),
    );
  }
}
