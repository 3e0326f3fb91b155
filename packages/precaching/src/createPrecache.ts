import { freeStorage, registerPrecacheKeys } from '@switchyard/core';
import { otherScopes } from './earlier/otherScopes';
import { ReleaseIndex } from './earlier/ReleaseIndex';
import { keyFor } from './lookUp';
import { Precache } from './Precache';

const indexes = /* @__PURE__ */ new Map<string, ReleaseIndex>();

/** A precache for a worker of the app's own, where other controllers, scopes and packages may use its cache. */
export function createPrecache(name: string): Precache {
  const cacheName = String(name);
  const index = indexes.get(cacheName) ?? new ReleaseIndex(cacheName);
  indexes.set(cacheName, index);
  const precache = new Precache(cacheName, index, { otherScopes, freeStorage });
  registerPrecacheKeys(cacheName, (url) => keyFor(precache, url));
  return precache;
}
