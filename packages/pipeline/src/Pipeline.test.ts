import { claimedCaches } from '@switchyard/core';
import Pipeline, {
  fromCache,
  fromNetwork,
  ifMethod,
  ifUrl,
  race,
  responseHandler,
  sequence,
  toCache,
  updateCache,
  wait,
} from './index';

const nestInItself = () => {
  const outer = new Pipeline();
  outer.add(sequence(new Pipeline().get(outer)));
};

test.each([
  ['invalid-step', () => new Pipeline().get('/a', undefined)],
  ['invalid-step', () => new Pipeline().add('/a', fromNetwork())],
  ['invalid-step', () => race([fromNetwork(), fromCache()])],
  ['invalid-step', () => responseHandler(fromNetwork())],
  ['invalid-step', nestInItself],
  ['nested-pipeline-options', () => sequence(new Pipeline({ partition: 'ann' }))],
  ['invalid-option', () => new Pipeline(fromNetwork())],
  ['invalid-option', () => new Pipeline({ cacheName: 'c' })],
  ['invalid-option', () => new Pipeline({ plugins: {} })],
  ['invalid-option', () => fromNetwork(2000)],
  ['invalid-option', () => fromNetwork({ timeout: '2s' })],
  ['invalid-option', () => fromCache({ cacheName: 'c' })],
  ['invalid-option', () => fromCache('/a', 'c')],
  ['invalid-option', () => wait(Infinity)],
  ['invalid-option', () => wait()],
  ['invalid-cache-name', () => toCache({ cacheName: 'c' })],
  ['invalid-cache-name', () => updateCache('')],
  ['invalid-method', () => ifMethod('GET, POST')],
  ['invalid-path', () => ifUrl('articles')],
  ['invalid-path', () => new Pipeline().get('/:id?', fromNetwork())],
])('%s: %s', (code, make) => {
  expect(make).toThrow(expect.objectContaining({ code }));
});

test('handle rejects without an event', async () => {
  await expect(new Pipeline().handle({})).rejects.toMatchObject({ code: 'missing-event' });
});

test('a cache is claimed when its step is made', () => {
  toCache('articles');
  expect(claimedCaches().get('articles')).toBe('runtime');
});
