// Requests start together or apart, and the network answers them in any order. Storage calls fail
// or lag at random. Runs in a worker.
import { clearRuntimeCaches } from '@switchyard/core';
import { CacheFirst, CacheOnly, NetworkFirst, StaleWhileRevalidate } from '@switchyard/strategies';
import fc from 'fast-check';

const kinds = { CacheFirst, NetworkFirst, StaleWhileRevalidate };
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
  storage: fc.array(fc.constantFrom('well', 'well', 'well', 'slow', 'slow', 'fail'), {
    minLength: 1,
    maxLength: 8,
  }),
});

function check(condition, message) {
  if (!condition) throw new Error(message);
}

async function run({ ignoreSearch, steps, storage }, counts) {
  const options = { cacheName: crypto.randomUUID(), matchOptions: { ignoreSearch } };
  const entry = (url) => (ignoreSearch ? url.split('?')[0] : url);
  const event = { waitUntil() {} };
  const toRequest = ({ url, user }) =>
    new Request(url, { headers: user ? { authorization: user } : {} });
  const fetches = [];
  const waiting = [];
  const refused = new Set();
  let firstSinceLogout = 0;

  self.fetch = (request) =>
    new Promise((resolve, reject) => {
      const user = request.headers.get('authorization') ?? '';
      const call = {
        id: fetches.length,
        url: request.url.slice(location.origin.length),
        user,
        epoch: firstSinceLogout,
      };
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
    await trouble(() => refused.add(Number(response.headers.get('x-id'))));
    return put.call(this, key, response);
  };
  caches.match = async (...args) => (
    await trouble(),
    CacheStorage.prototype.match.apply(caches, args)
  );

  try {
    const asks = [];
    for (const step of steps) {
      if (step.logout) {
        // Each request must have reached the network or its end, for the model to know its epoch.
        while (asks.filter((each) => !each.hasFetched && !each.isDone).length) await tick();
        await tick();
        await clearRuntimeCaches();
        firstSinceLogout = fetches.length;
      } else if (step.kind) {
        const each = { ...step, floor: firstSinceLogout };
        const plugins = [
          { requestWillFetch: ({ request }) => ((each.hasFetched = true), request) },
        ];
        const [response, done] = new kinds[step.kind]({ ...options, plugins }).handleAll({
          event,
          request: toRequest(step),
        });
        each.body = response.then((it) => it.text()).catch(() => null);
        each.done = done.then(() => (each.isDone = true));
        asks.push(each);
      } else {
        waiting.splice(step.pick % waiting.length, 1)[0]?.(step.outcome);
      }
      await tick();
    }
    while (asks.some((each) => !each.isDone)) {
      waiting.pop()?.(200);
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
        check(Number(body) >= each.floor, 'got an answer from before the logout');
        if (!each.hasFetched) counts.hits++;
      }
    }
    counts.shared += asks.filter((each) => each.hasFetched).length - fetches.length;

    isCalm = true;
    for (const url of ['/a', '/a?1', '/b']) {
      const newest = fetches
        .slice(firstSinceLogout)
        .findLast(
          (call) => entry(call.url) === entry(url) && call.outcome === 200 && !refused.has(call.id),
        );
      for (const user of ['', 'ann', 'bob']) {
        const found = await new CacheOnly(options)
          .handle({ event, request: toRequest({ url, user }) })
          .then(
            (response) => response.text(),
            () => null,
          );
        const expected = newest?.user === user ? `${newest.id}` : null;
        check(found === expected, `${url} for "${user}" is answer ${found}, not ${expected}`);
      }
    }
  } finally {
    Cache.prototype.put = put;
    await caches.delete(options.cacheName);
  }
}

/** Throws with a counterexample, or counts the situations that the runs reached. */
export async function checkModel(parameters) {
  const counts = { hits: 0, shared: 0, overtaken: 0, faults: 0 };
  const property = fc.asyncProperty(scenario, (given) => run(given, counts));
  await fc.assert(property, { ...parameters, endOnFailure: true, includeErrorInReport: true });
  return counts;
}
