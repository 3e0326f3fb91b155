import { WriteOrder } from './writeOrder';

test('pending writes last as long as a request that began before their last use, though others overlap', () => {
  const order = new WriteOrder();
  const key = { url: 'https://site.test/a' };
  const [first, second] = [order.enter(), order.enter()];
  const pending = order.pendingFor(key);
  order.leave(second);
  expect(order.pendingFor(key)).toBe(pending);
  order.enter();
  order.leave(first);
  expect(order.pendingFor(key)).not.toBe(pending);
});
