import { nextTicket } from '../Trip';
import { enter, slotFor } from './slots';

test('a slot lasts as long as a request that began before its last use, though others overlap', () => {
  const key = { url: 'https://site.test/a' };
  const leaveFirst = enter(nextTicket());
  const leaveSecond = enter(nextTicket());
  const slot = slotFor(key);
  leaveSecond();
  expect(slotFor(key)).toBe(slot);
  enter(nextTicket());
  leaveFirst();
  expect(slotFor(key)).not.toBe(slot);
});
