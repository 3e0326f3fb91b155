import type { Store } from '../gate/Exchange';
import { lookUp } from './lookUp';
import { asAsked } from './owner';
import type { RuntimeExchange } from './RuntimeExchange';
import { RuntimeWrite } from './RuntimeWrite';
import { isWrongFile } from './verdicts';
import { writeOrder } from './WriteOrder';

/** The exchanges that have begun a write, and so have an answer in hand. */
const writers = new WeakSet<RuntimeExchange>();

/** The runtime caches, as the gate sees them: with each user's own entries, and requests in order. */
export const runtimeStore: Store = {
  async find(exchange: RuntimeExchange, request, key, options, sent) {
    const pending = writeOrder.pendingFor(key, options);
    // A write holds reads twice: briefly while its body arrives, then until it is stored.
    await pending.hold;
    const { hold } = pending;
    await hold;
    let entry = await lookUp(exchange, request, key, options, sent);
    if (!entry && !sent && !writers.has(exchange) && hold !== pending.hold) {
      // A write began meanwhile, and waiting for it saves a fetch.
      await pending.hold;
      entry = await lookUp(exchange, request, key, options, sent);
    }
    // Workbox may have stored one, or a navigation to the file's URL.
    const isWrong = entry && (await isWrongFile(asAsked(exchange, request), entry.response));
    return isWrong ? undefined : entry;
  },

  startWrite(exchange: RuntimeExchange, request, cacheName, sent) {
    writers.add(exchange);
    return new RuntimeWrite(exchange, request, cacheName, sent);
  },
};
