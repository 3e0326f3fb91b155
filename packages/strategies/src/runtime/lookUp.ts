import type { Entry, Sent } from '../gate/Exchange';
import { isLoose, isOwnedURL, OWNER_HEADER, ownedKey, publicKey } from './keys';
import { asAsked, ownerOf } from './owner';
import type { RuntimeExchange } from './RuntimeExchange';

type OwnerTest = (owner: string | null) => Promise<boolean>;

async function newest(
  key: Request,
  options: MultiCacheQueryOptions,
): Promise<Response | undefined> {
  const found = await caches.match(key, options);
  if (!found || !isLoose(options) || !options.cacheName) return found;
  return (await (await caches.open(options.cacheName)).matchAll(key, options)).at(-1);
}

async function findOwned(
  cache: Cache,
  storageKey: Request,
  options: CacheQueryOptions,
  isOwner: OwnerTest,
): Promise<Entry | undefined> {
  const readKey = async (): Promise<Request | undefined> =>
    (await cache.keys(storageKey, options)).at(-1);
  const before = await readKey();
  const owner = before?.headers.get(OWNER_HEADER);
  if (!before || !owner || !(await isOwner(owner))) return undefined;
  const response = await cache.match(before);
  // Key and response cannot be read in one step, and another user's write may have come between.
  const isSame = (await readKey())?.headers.get(OWNER_HEADER) === owner;
  return response && isSame ? { response, storageKey } : undefined;
}

/** The newest entry for `key` that is this user's. For a guest that takes one look-up. */
export async function lookUp(
  exchange: RuntimeExchange,
  request: Request,
  key: Request,
  options: MultiCacheQueryOptions,
  sent: Sent | undefined,
): Promise<Entry | undefined> {
  if (isOwnedURL(key.url)) return undefined;
  const { hooks } = exchange;
  const asker = await ownerOf(exchange, key, asAsked(exchange, request));
  // A plugin may add the credential on the way out.
  const sender = async (): Promise<string | null> =>
    ownerOf(exchange, sent?.request ?? (await hooks.requestToSend(exchange.request)));
  const isOwner: OwnerTest = async (owner) =>
    owner === asker || (!!owner && owner === (await sender()));

  const storageKey = publicKey(key);
  const response = await newest(storageKey, options);
  if (response && (await isOwner(response.headers.get(OWNER_HEADER))))
    return { response, storageKey };
  if (!asker && !(sent ? await sender() : hooks.has('requestWillFetch'))) return undefined;

  // Opening a cache would create it.
  const names = await caches.keys();
  for (const name of names) {
    if (name !== (options.cacheName ?? name)) continue;
    const entry = await findOwned(await caches.open(name), ownedKey(key), options, isOwner);
    if (entry) return entry;
  }
}
