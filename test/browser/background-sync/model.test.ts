import { carelessShapes, putBacks, sends, shapes, withUsedBody } from './loops';
import { compileQueue, Simulation } from './simulation';

// `SEED=n` runs one case, and `CASES=n` more than the usual number.
const { SEED, CASES = 9 } = process.env;
const seeds = SEED ? [Number(SEED)] : Array.from({ length: Number(CASES) }, (_, index) => index);

let load;
beforeAll(async () => {
  load = await compileQueue();
});

const write = (id, body = id) =>
  new Request(`https://site.test/write?id=${id}`, { method: 'POST', body });

function allLoops() {
  const loops = [];
  for (const send of Object.keys(sends)) {
    for (const shape of Object.keys(carelessShapes)) loops.push({ shape, send });
    for (const shape of Object.keys(shapes)) {
      for (const putBack of send === 'itself' ? withUsedBody : Object.keys(putBacks)) {
        for (const add of ['pushRequest', 'unshiftRequest']) {
          // Nothing tells this from a new write: see the last test.
          if (putBack === 'changed' && add === 'pushRequest') continue;
          for (const leave of ['throw error', 'return']) {
            loops.push({ shape, send, putBack, add, leave });
          }
        }
      }
    }
  }
  return loops;
}

function sourceOf({ shape, send, putBack, add, leave, take = 'shiftRequest' }) {
  const parts = { send: sends[send], putBack: putBacks[putBack], leave };
  return (shapes[shape] ?? carelessShapes[shape])(parts)
    .replaceAll('queue.add', `queue.${add}`)
    .replaceAll('queue.take', `queue.${take}`);
}

/** A simulation whose queue runs `source` as `onSync`, or as a subclass's `replayRequests`. */
async function simulate(source, server, { ids = ['a', 'b', 'c'], isSubclass, hasSyncAPI } = {}) {
  let isFilled = false;
  const simulation = new Simulation({
    load,
    server,
    hasSyncAPI,
    start({ exports: { Queue, BackgroundSyncPlugin }, fetch, pause }) {
      const loop = new Function('fetch', 'pause', `return async (queue) => { ${source} }`);
      const run = (queue) => isFilled && loop(fetch, pause)(queue);
      if (!isSubclass) {
        return new BackgroundSyncPlugin('writes', { onSync: ({ queue }) => run(queue) });
      }
      class Own extends Queue {
        replayRequests() {
          return run(this);
        }
      }
      return { queue: new Own('writes') };
    },
  });
  simulation.startWorker();
  for (const id of ids) await simulation.app.queue.pushRequest({ request: write(id) });
  await simulation.run(() => true);
  isFilled = true;
  simulation.steps = 0;
  return simulation;
}

/**
 * Plays one case, with an outage of 12 seconds, and gives what went wrong. `failing` says which
 * writes the outage hits, and a page queues one more at step `pageWriteAt`.
 */
async function play({ loop, failing, pageWriteAt, isTwin, killAt = -1, ...options }) {
  const [delivered, failedAt, faults] = [[], new Map(), new Set()];
  const expected = ['a', 'b', 'c'];
  const simulation = await simulate(
    sourceOf(loop),
    ({ url }) => {
      const ids = new URL(url).searchParams.get('id').split(',');
      const { now } = simulation;
      if (now > outageEnd || !ids.some((id) => failing.includes(id))) {
        delivered.push(...ids);
        return 200;
      }
      // After a kill, or with a twin, two entries can have one id.
      const mayComeTwice = simulation.kills || isTwin;
      if (now - failedAt.get(`${ids}`) < 1000 && !mayComeTwice)
        faults.add('retried without a pause');
      failedAt.set(`${ids}`, now);
      throw new TypeError('Failed to fetch');
    },
    options,
  );
  const outageEnd = simulation.now + 12_000;
  simulation.killAt = killAt;
  simulation.onStep = () => {
    if (simulation.steps !== pageWriteAt) return;
    const { queue, fetchDidFail } = simulation.app;
    const id = isTwin && fetchDidFail ? 'a' : 'page';
    const request = write(id);
    const stored =
      isTwin && fetchDidFail ? fetchDidFail({ request }) : queue.pushRequest({ request });
    // A write that a kill cut off was never acknowledged.
    stored.then(
      () => expected.push(id),
      () => {},
    );
  };

  await simulation.run(() => simulation.now > outageEnd);
  const stored = simulation.stored;
  await simulation.run();
  const count = (list, id) => list.filter((each) => each === id).length;
  // A kill leaves both the held entries and their copies, of which one call makes at most three.
  const most = expected.length * (simulation.kills ? 4 : 1);
  if (stored > most) faults.add(`grew to ${stored}`);
  for (const id of expected) {
    if (count(delivered, id) < count(expected, id)) faults.add(`lost ${id}`);
    const mayRepeat = simulation.kills || !loop.putBack;
    if (count(delivered, id) > count(expected, id) && !mayRepeat) faults.add(`repeated ${id}`);
  }
  if (simulation.stored) faults.add('did not drain');
  return { faults: [...faults], steps: simulation.steps, kills: simulation.kills };
}

function caseFor(seed, loop) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const pick = (list) => {
    state = Math.imul(state, 1664525) + 1013904223;
    return list[Math.floor(((state >>> 0) / 2 ** 32) * list.length)];
  };
  // The shapes take turns, so that a few seeds cover them all.
  const names = Object.keys({ ...shapes, ...carelessShapes });
  const ofShape = allLoops().filter(({ shape }) => shape === names[seed % names.length]);
  return {
    loop: {
      ...(loop ?? pick(ofShape)),
      take: pick(['shiftRequest', 'shiftRequest', 'popRequest']),
    },
    failing: pick([['a', 'b', 'c', 'page'], ['a'], ['b'], ['c'], ['a', 'c']]),
    pageWriteAt: pick(Array.from({ length: 30 }, (_, index) => index)),
    isTwin: pick([false, true]),
    isSubclass: pick([false, false, true]),
    hasSyncAPI: pick([false, true]),
  };
}

test('no loop makes the queue grow, retry without a pause, or lose a write', async () => {
  for (const [seed, loop] of allLoops().entries()) {
    const given = caseFor(seed, loop);
    expect({ given, faults: (await play(given)).faults }).toEqual({ given, faults: [] });
  }
});

test("a page's write at any moment costs a careless loop nothing", async () => {
  for (const shape of Object.keys(carelessShapes)) {
    for (let pageWriteAt = 1; pageWriteAt <= 16; pageWriteAt++) {
      for (const isTwin of [false, true]) {
        const given = { loop: { shape, send: 'itself' }, failing: ['a'], pageWriteAt, isTwin };
        expect({ given, faults: (await play(given)).faults }).toEqual({ given, faults: [] });
      }
    }
  }
});

test.each(seeds)('a kill at any await loses nothing (seed %i)', async (seed) => {
  const given = caseFor(seed);
  const { steps } = await play(given);
  for (let killAt = 0; killAt < steps; killAt++) {
    const { faults } = await play({ ...given, killAt });
    expect({ given, killAt, faults }).toEqual({ given, killAt, faults: [] });
  }
  expect(steps).toBeGreaterThan(20);
});

const idOf = ({ url }) => new URL(url).searchParams.get('id');

test('a loop that takes longer than a worker lives still gets through the queue', async () => {
  const ids = Array.from({ length: 30 }, (_, index) => `${index}`);
  const delivered = [];
  let sent = 0;
  const simulation = await simulate(
    sourceOf({ shape: 'oneByOne', send: 'itself' }),
    (request) => {
      simulation.now += 3000;
      delivered.push(idOf(request));
      if (++sent % 10 === 0) simulation.kill();
      return 200;
    },
    { ids },
  );
  await simulation.run();
  expect([...new Set(delivered)]).toEqual(ids);
  // The first life is repeated whole, and of each later one only its last portion.
  expect(delivered.length).toBeLessThanOrEqual(30 + 10 + (simulation.kills - 1) * 4);
});

test.each([
  [
    'looks at each entry before it removes it',
    `for (let entry; (entry = await queue.shiftRequest()); ) {
      await queue.unshiftRequest(entry); await fetch(entry.request); await queue.shiftRequest(); }`,
  ],
  [
    'rewrites every entry and then calls replayRequests',
    `for (let left = await queue.size(); left--; ) {
      const { request } = await queue.shiftRequest();
      await queue.pushRequest({ request: new Request(request.url + '&token', { method: 'POST' }) }); }
    await queue.replayRequests();`,
  ],
  [
    'sends what getAll gives',
    'for (const { request } of await queue.getAll()) { await fetch(request); await queue.shiftRequest(); }',
  ],
  [
    'calls replayRequests until it works',
    'while (await queue.replayRequests().then(() => false, () => true));',
  ],
])('a slow loop that %s sends each once, in order', async (_, source) => {
  const delivered = [];
  const simulation = await simulate(source, (request) => {
    if (simulation.now < outageEnd) throw new TypeError('Failed to fetch');
    simulation.now += 20_000;
    delivered.push(idOf(request));
    return 200;
  });
  const outageEnd = simulation.now + 12_000;
  await simulation.run();
  expect([delivered, simulation.stored]).toEqual([['a', 'b', 'c'], 0]);
});

test('a changed request that is pushed with no timestamp is a new write, so a throw keeps both', async () => {
  const delivered = [];
  let failures = 1;
  const loop = { shape: 'stopAtFailure', send: 'clone', putBack: 'changed', add: 'pushRequest' };
  const simulation = await simulate(
    sourceOf({ ...loop, leave: 'throw error' }),
    ({ url }) => {
      if (failures-- > 0) throw new TypeError('Failed to fetch');
      delivered.push(new URL(url).search);
      return 200;
    },
    { ids: ['a'] },
  );
  await simulation.run();
  expect(delivered).toEqual(['?id=a', '?id=a&again']);
});
