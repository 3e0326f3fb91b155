// Which scope uses which cache. Cache Storage belongs to the origin, and does not say.
import { databaseName, resultOf, withStore } from '@switchyard/core/internal';

export const recordCaches = (names: readonly string[]): Promise<unknown> =>
  withStore(databaseName('caches'), async (store) => names.map((name) => store.put(true, name)), {
    writeTo: 'names',
  });

/** In each of these databases, a key is a cache's name or starts with one. */
export const CACHE_RECORDS: readonly string[] = ['caches', 'expiration', 'precache'];

/** The caches that this scope's workers have kept records on, and those that other scopes' have. */
export async function recordedCaches(): Promise<{ own: string[]; foreign: string[] }> {
  const found = { own: [] as string[], foreign: [] as string[] };
  const reads = (await indexedDB.databases()).map(async ({ name = '' }) => {
    const purpose = CACHE_RECORDS.find((each) => name.startsWith(databaseName(each, '')));
    if (!purpose) return;
    const keys = await withStore(name, (store) => resultOf(store.getAllKeys()));
    const names = new Set(keys?.map((key) => String([key].flat()[0])));
    found[name === databaseName(purpose) ? 'own' : 'foreign'].push(...names);
  });
  await Promise.allSettled(reads);
  return found;
}
