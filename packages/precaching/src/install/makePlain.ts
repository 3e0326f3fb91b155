import { deleteKeys, withoutPlugins } from '../storage';
import { withBody } from './plainCopy';

/**
 * Stores an entry again without the `Vary` that Workbox left on it, and says whether that worked.
 * Plugins have had their say on it already.
 */
export function makePlain(cacheName: string, key: string, vary: string | null): Promise<boolean> {
  return withoutPlugins(cacheName, key, async (handler) => {
    const stored = await handler.cacheMatch(key);
    if (stored?.status !== 200) return true;
    const plain = withBody(stored, await stored.arrayBuffer());
    if (!(await handler.cachePut(key, plain.clone()))) return false;

    // WebKit goes on matching a replaced entry by its old `Vary`.
    const headers = vary?.match(/[\w-]+/g)?.map((name): [string, string] => [name, 'probe']) ?? [];
    if (await caches.match(new Request(key, { headers }), { cacheName })) return true;
    await deleteKeys(cacheName, [key]);
    return handler.cachePut(key, plain);
  });
}
