import { CacheFirst, NetworkFirst, NetworkOnly, Strategy } from '.';

class Custom extends Strategy {
  constructor(handle, options) {
    super(options);
    this._handle = handle;
  }
}

function run(strategy) {
  const held = [];
  const [response, done] = strategy.handleAll({
    request: 'https://site.test/a',
    event: { waitUntil: (promise) => held.push(promise) },
  });
  return { response, done, released: Promise.all(held) };
}

test('background work that fails is waited for whole, and reported by `done` and the last hook', async () => {
  const order = [];
  const plugins = [{ handlerDidComplete: ({ error }) => order.push(error.message) }];
  const { response, done, released } = run(
    new Custom(
      async (request, handler) => {
        handler.waitUntil(Promise.reject(new Error('first')));
        handler.waitUntil(
          new Promise(setImmediate).then(
            () =>
              void handler.waitUntil(new Promise(setImmediate).then(() => order.push('nested'))),
          ),
        );
        return new Response('answer');
      },
      { plugins },
    ),
  );
  expect(await (await response).text()).toBe('answer');
  await expect(done).rejects.toThrow('first');
  await released;
  expect(order).toEqual(['nested', 'first']);
});

test('no answer is a no-response error', async () => {
  await expect(run(new Custom(async () => undefined)).response).rejects.toMatchObject({
    name: 'no-response',
    code: 'no-response',
    details: { url: 'https://site.test/a' },
  });
});

test.each([
  ['invalid-option', () => new CacheFirst({ plugins: {} })],
  ['invalid-option', () => new CacheFirst({ plugins: [undefined] })],
  ['invalid-option', () => new CacheFirst({ partition: true })],
  ['invalid-option', () => new CacheFirst({ networkDeadlineSeconds: -1 })],
  ['invalid-option', () => new NetworkFirst({ networkTimeoutSeconds: 'soon' })],
  ['invalid-option', () => new NetworkFirst({ fallbackStatuses: 503 })],
  ['missing-event', () => new CacheFirst().handle({ event: { waitUntil() {} } })],
  ['missing-event', () => new CacheFirst().handle({ request: 'https://site.test/' })],
])('misuse throws %s', (code, misuse) => {
  expect(misuse).toThrow(expect.objectContaining({ code }));
});

test('only a plain NetworkOnly describes itself as the network', () => {
  class Special extends NetworkOnly {}
  const others = [
    { plugins: [{}] },
    { fetchOptions: {} },
    { networkTimeoutSeconds: 1 },
    { networkDeadlineSeconds: 1 },
  ];
  expect(new NetworkOnly().describe()).toEqual({ source: 'network' });
  expect(
    [new Special(), ...others.map((options) => new NetworkOnly(options))].filter((each) =>
      each.describe(),
    ),
  ).toEqual([]);
});
