import type { Entry } from '../gate/Exchange';
import { isLoose, isOwnedURL, OWNER_HEADER, ownedKey, publicKey } from './keys';

/** Whose entries a look-up may find. */
export interface Reader {
  /** A guest is `null`. */
  id: string | null;
  /** Who it is once the plugins have added a credential, where they may. */
  idWhenSent?: (() => Promise<string | null>) | undefined;
}

const isOwner = async ({ id, idWhenSent }: Reader, owner: string | null): Promise<boolean> =>
  owner === id || (!!owner && owner === (await idWhenSent?.()));

async function newest(
  query: Request,
  options: MultiCacheQueryOptions,
): Promise<Response | undefined> {
  const found = await caches.match(query, options);
  if (!found || !isLoose(options) || !options.cacheName) return found;
  const cache = await caches.open(options.cacheName);
  return (await cache.matchAll(query, options)).at(-1);
}

async function findOwned(
  reader: Reader,
  storageKey: Request,
  cacheName: string,
  options: CacheQueryOptions,
): Promise<Entry | undefined> {
  if (!(await caches.has(cacheName))) return undefined;
  const cache = await caches.open(cacheName);
  const readKey = async (): Promise<Request | undefined> =>
    (await cache.keys(storageKey, options)).at(-1);
  const before = await readKey();
  const owner = before?.headers.get(OWNER_HEADER);
  if (!before || !owner || !(await isOwner(reader, owner))) return undefined;
  const response = await cache.match(before);
  // Key and response cannot be read in one step, and another user's write may have come between.
  const after = await readKey();
  const isSame = after?.url === before.url && after.headers.get(OWNER_HEADER) === owner;
  return response && isSame ? { response, storageKey } : undefined;
}

/** The newest entry for `key` that is the reader's. For a guest that takes one look-up. */
export async function findEntry(
  reader: Reader,
  key: Request,
  options: MultiCacheQueryOptions,
): Promise<Entry | undefined> {
  if (isOwnedURL(key.url)) return undefined;
  const storageKey = publicKey(key);
  const response = await newest(storageKey, options);
  if (response && (await isOwner(reader, response.headers.get(OWNER_HEADER))))
    return { response, storageKey };
  if (!reader.id && !reader.idWhenSent) return undefined;

  for (const cacheName of options.cacheName ? [options.cacheName] : await caches.keys()) {
    const entry = await findOwned(reader, ownedKey(key), cacheName, options);
    if (entry) return entry;
  }
}
