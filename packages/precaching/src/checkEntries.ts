import { assert, logger, SwitchyardError } from '@switchyard/core';
import { PLAIN_PATH, resolveURL, type PrecacheEntry } from './Manifest';

function isHTTP(url: unknown): boolean {
  if (!url || !(typeof url === 'string' || url instanceof URL)) return false;
  try {
    return /^https?:/.test(resolveURL(String(url)));
  } catch {
    return false;
  }
}

function checkEntry(given: PrecacheEntry | string): PrecacheEntry {
  const entry = typeof given === 'string' ? { url: given } : given;
  const url = entry?.url;
  const isValid =
    ((typeof url === 'string' && PLAIN_PATH.test(url)) || isHTTP(url)) &&
    (!entry.revision || String(entry.revision) !== '[object Object]') &&
    (!entry.integrity || typeof entry.integrity === 'string');
  if (isValid) return entry;
  throw new SwitchyardError(
    'add-to-cache-list-unexpected-type',
    { entry: given },
    __DEV__ &&
      `A precache entry is an http(s) URL or {url, revision, integrity?, optional?}, not ${JSON.stringify(given)}.`,
  );
}

/** The app's entries, each as an object. Throws if one cannot be precached. */
export function checkEntries(given: readonly (PrecacheEntry | string)[]): PrecacheEntry[] {
  assert(
    typeof given === 'object' && given?.[Symbol.iterator],
    'invalid-manifest',
    // injectManifest fails on a bundle that spells out the whole placeholder a second time.
    __DEV__ && 'precache: pass an array. If this is __WB_MANIFEST, the build did not inject it.',
  );
  const entries = [...given].map(checkEntry);
  if (__DEV__) {
    const unsure = [...given].filter((entry) => (entry as PrecacheEntry).revision === undefined);
    if (unsure.length > 0) {
      logger.warn(
        'These entries have no revision, so they are never fetched again. If their URLs change with their content, give them "revision: null".',
        unsure,
      );
    }
  }
  return entries;
}
