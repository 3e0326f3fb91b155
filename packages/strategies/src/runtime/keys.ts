// The keys of a runtime cache: docs/storage.md describes them.

/** On the key of one user's entry: a hash of their identity. Version 1 has it on the response. */
export const OWNER_HEADER = 'x-switchyard-owner';

/** Ends the path of one user's entry, so that no code which does not check the owner can find it. */
const OWNED_MARK = '/__user-v2';

export const isOwnedURL = (url: string): boolean => url.includes(OWNED_MARK);

/** Cache Storage keeps a key's headers, so a key has no credential. */
function keyAt(url: string, { method, headers: given }: Request): Request {
  const headers = new Headers(given);
  headers.delete('authorization');
  return new Request(url, { method, headers });
}

/** The key of an entry that is anyone's. */
export const publicKey = (key: Request): Request =>
  key.headers.has('authorization') ? keyAt(key.url, key) : key;

/** The key of an entry that is one user's. All users of a URL share it, so a new token takes no more room. */
export const ownedKey = (key: Request): Request =>
  keyAt(key.url.replace(/[?#]|$/, `${OWNED_MARK}$&`), key);

/** Several entries can match under these options. */
export const isLoose = (options: CacheQueryOptions | undefined): boolean | undefined =>
  options?.ignoreSearch || options?.ignoreVary;
