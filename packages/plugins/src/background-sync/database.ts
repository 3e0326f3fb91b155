import { freeStorage } from '@switchyard/core';
import { KeptDatabase } from '@switchyard/core/internal';

/** Holds all of this scope's queues, in the format of docs/storage.md. */
export const database = /* @__PURE__ */ new KeptDatabase({
  purpose: 'queue',
  version: 1,
  stores: ['entries', 'contents'],
  durability: 'strict',
  create(empty) {
    const entries = empty.createObjectStore('entries', { keyPath: 'id' });
    entries.createIndex('position', ['queue', 'position']);
    entries.createIndex('state', ['queue', 'state', 'position']);
    entries.createIndex('source', 'source');
    empty.createObjectStore('contents');
  },
  beforeRetry: (error) => (error as Error | null)?.name === 'QuotaExceededError' && freeStorage(),
});
