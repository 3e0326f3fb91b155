// Requests start together or apart, and the network answers them in any order. Storage calls fail
// or lag at random. Runs in a worker.
import { clearRuntimeCaches } from '@switchyard/core';
import { isWebKit } from '@switchyard/core/internal';
import { CacheFirst, CacheOnly, NetworkFirst, StaleWhileRevalidate } from '@switchyard/strategies';
import fc from 'fast-check';

const kinds = { CacheFirst, NetworkFirst, StaleWhileRevalidate };
const users = ['', 'ann', 'bob'];
const tick = () => new Promise((resolve) => setTimeout(resolve));

const ask = fc.record({
  kind: fc.constantFrom(...Object.keys(kinds)),
  url: fc.constantFrom('/a', '/a', '/a?1', '/b'),
  user: fc.constantFrom('', '', 'ann', 'bob'),
});
const answer = fc.record({
  pick: fc.nat(9),
  outcome: fc.constantFrom(200, 200, 200, 200, 404, 503, 'down', 'cut'),
});
const scenario = fc.record({
  ignoreSearch: fc.boolean(),
  steps: fc.array(
    fc.oneof(
      { arbitrary: ask, weight: 12 },
      { arbitrary: answer, weight: 7 },
      { arbitrary: fc.constant({ logout: true }), weight: 1 },
    ),
    { minLength: 6, maxLength: 20 },
  ),
  // The answer to what is still waiting after the steps.
  last: fc.constantFrom(200, 200, 200, 404),
  storage: fc.array(fc.constantFrom('well', 'well', 'well', 'slow', 'slow', 'fail'), {
    minLength: 1,
    maxLength: 8,
  }),
});

function check(condition, message) {
  if (!condition) throw new Error(message);
}

/**
 * What an entry may hold in the end, given its fetches in the order sent: a fetch, or `undefined`
 * for nothing. It is the newest answer that storage took, unless something later undid that.
 */
function possibleEnds(calls) {
  const good = calls.filter((call) => call.outcome === 200 && !call.wasRefused);
  const newest = good.at(-1);
  const later = calls.slice(calls.indexOf(newest) + 1);
  const gone = later.findLast((call) => call.outcome === 404);
  if (gone) {
    // A 404 deletes its own user's copy, and keeps out every older answer that is not stored yet.
    const isDeleted = ({ user, url }) => user === gone.user && url === gone.url && !gone.wasBlind;
    return [undefined, ...good.filter((call) => !isDeleted(call))];
  }
  // In WebKit alone, one owner's entry goes before another's is put, which may then fail.
  const madeWay = (call) => call.wasRefused && call.user !== newest.user;
  return newest && isWebKit() && later.some(madeWay) ? [newest, undefined] : [newest];
}

async function run({ ignoreSearch, steps, storage, last }, counts) {
  const options = { cacheName: crypto.randomUUID(), matchOptions: { ignoreSearch } };
  const entry = (url) => (ignoreSearch ? url.split('?')[0] : url);
  const event = { waitUntil() {} };
  const toRequest = ({ url, user }) =>
    new Request(url, { headers: user ? { authorization: user } : {} });
  const fetches = [];
  const waiting = [];
  const senders = new Map();
  let logouts = 0;

  self.fetch = (request) =>
    new Promise((resolve, reject) => {
      const sender = senders.get(request);
      const call = { id: fetches.length, url: sender.url, user: sender.user, epoch: sender.epoch };
      sender.hasSent = true;
      fetches.push(call);
      waiting.push((outcome) => {
        call.outcome = outcome;
        if (outcome === 200 && fetches.slice(call.id + 1).some((later) => later.outcome === 200))
          counts.overtaken++;
        if (outcome === 'down') reject(new TypeError('down'));
        else if (outcome === 'cut')
          resolve(
            new Response(new ReadableStream({ pull: (out) => out.error(new TypeError('cut')) })),
          );
        else resolve(new Response(`${call.id}`, { status: outcome, headers: { 'x-id': call.id } }));
      });
    });

  let calls = 0;
  let isCalm = false;
  const trouble = async (onFail) => {
    const mood = isCalm ? 'well' : storage[calls++ % storage.length];
    if (mood === 'slow') for (let n = 0; n < 4; n++) await tick();
    if (mood !== 'fail') return;
    counts.faults++;
    onFail?.();
    throw new DOMException('injected', 'UnknownError');
  };
  const { put } = Cache.prototype;
  Cache.prototype.put = async function (key, response) {
    await trouble(() => (fetches[response.headers.get('x-id')].wasRefused = true));
    return put.call(this, key, response);
  };
  caches.match = async (key, query) => {
    // A 404 cannot delete a copy that storage fails to show.
    await trouble(() => {
      for (const call of fetches)
        if (call.outcome === 404 && location.origin + call.url === key.url) call.wasBlind = true;
    });
    return CacheStorage.prototype.match.call(caches, key, query);
  };

  try {
    const asks = [];
    for (const step of steps) {
      if (step.logout) {
        await clearRuntimeCaches();
        logouts++;
      } else if (step.kind) {
        const each = { ...step, epoch: logouts };
        const plugin = {
          requestWillFetch: ({ request }) => (senders.set(request, each), request),
          fetchDidSucceed: ({ response }) => ((each.wasAnswered = true), response),
        };
        asks.push(each);
        const request = toRequest(step);
        const strategy = new kinds[step.kind]({ ...options, plugins: [plugin] });
        const [response, done] = strategy.handleAll({ event: { ...event, request }, request });
        each.body = response.then((it) => it.text()).catch(() => null);
        each.done = done.then(() => (each.isDone = true));
      } else {
        waiting.splice(step.pick % waiting.length, 1)[0]?.(step.outcome);
      }
      await tick();
    }
    while (asks.some((each) => !each.isDone)) {
      waiting.pop()?.(last);
      await tick();
    }

    for (const each of asks) {
      const body = await each.body;
      const own = (call) => call.user === each.user && entry(call.url) === entry(each.url);
      if (body === null) {
        check(
          fetches.some((call) => own(call) && ['down', 'cut'].includes(call.outcome)),
          'failed on a well network',
        );
      } else {
        check(own(fetches[body]), "got another request's answer");
        check(fetches[body].epoch >= each.epoch, 'got an answer from before the logout');
        if (!each.hasSent) counts[each.wasAnswered ? 'shared' : 'hits']++;
      }
    }

    isCalm = true;
    for (const url of ['/a', '/a?1', '/b']) {
      const found = [];
      for (const user of users) {
        const copy = new CacheOnly(options).handle({ event, request: toRequest({ url, user }) });
        found.push(await copy.then((response) => response.text()).catch(() => null));
      }
      const calls = fetches.filter((it) => it.epoch === logouts && entry(it.url) === entry(url));
      const ends = possibleEnds(calls);
      const fits = (end) =>
        users.every((user, n) => found[n] === (end?.user === user ? `${end.id}` : null));
      check(ends.some(fits), `${url} is ${JSON.stringify({ users, found, calls })}`);
      if (calls.length && ends.length === 1) counts.certain++;
    }
  } finally {
    Cache.prototype.put = put;
    await caches.delete(options.cacheName);
  }
}

/** Throws with a counterexample, or counts the situations that the runs reached. */
export async function checkModel(parameters) {
  const counts = { hits: 0, shared: 0, overtaken: 0, faults: 0, certain: 0 };
  const property = fc.asyncProperty(scenario, (given) => run(given, counts));
  await fc.assert(property, { ...parameters, endOnFailure: true, includeErrorInReport: true });
  return counts;
}
