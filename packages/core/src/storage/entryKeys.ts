// A runtime cache records an entry's owner and time on its key, so that the response stays the
// server's own. docs/storage.md describes this format and the two before it.
import { varyNames } from '../http/response';

/** A hash of the owner's identity, or `GUEST`. Version 1 has the hash on the response. */
const OWNER_HEADER = 'x-switchyard-owner';

/** Tells a response that was fetched with no identity from one that the app put in the cache. */
export const GUEST = 'guest';

/** Version 1 has it on the response. */
const TIME_HEADER = 'x-switchyard-stored';

/** Of the few headers that the key of a `no-cors` request may be given, the one that no GET has. */
const NO_CORS_TIME_HEADER = 'content-language';

/** Below this, a device's clock that is a few minutes behind the server's would matter. */
const SHORTEST_DATED_MS = 600_000;

/** A key that can take any header. It loses the client hints, and the credential, which must not be stored. */
export function rebuildKey({ url, method, headers: given }: Request, path = ''): Request {
  const headers = new Headers(given);
  headers.delete('authorization');
  return new Request(url.replace(/[?#]|$/, `${path}$&`), { method, headers });
}

export const withoutCredential = (key: Request): Request =>
  key.headers.has('authorization') ? rebuildKey(key) : key;

/** Where version 2 kept a user's entry. */
export const version2Key = (key: Request): Request => rebuildKey(key, '/__user-v2');

/** The key to store an entry under. That of a guest's `no-cors` request cannot take the mark. */
export function withOwner(key: Request, owner: string | undefined): Request {
  // Any option would drop the client hints, which a response's `Vary` may name.
  const copy =
    owner && key.mode === 'no-cors' ? rebuildKey(key) : new Request(withoutCredential(key));
  copy.headers.set(OWNER_HEADER, owner ?? GUEST);
  return copy;
}

export const ownerOn = ({ headers }: Request | Response): string | null =>
  headers.get(OWNER_HEADER);

/** Says on `key` that it is stored now, unless that would keep `response` from being found. */
export function stampTime({ mode, headers }: Request, response: Response): void {
  if (mode !== 'no-cors') headers.set(TIME_HEADER, String(Date.now()));
  else if (!varyNames(response).includes(NO_CORS_TIME_HEADER))
    headers.set(NO_CORS_TIME_HEADER, `x-stored-${Date.now()}`);
}

/**
 * When an entry was stored, exactly enough to compare with an age limit, or 0 if it does not say.
 * For an entry that other code stored, a `Date` in the first half of a long limit will do.
 */
export function storedTime(
  key: Request | undefined,
  { headers }: Response,
  limitMs: number,
): number {
  const stamp = Number(
    headers.get(TIME_HEADER) ??
      key?.headers.get(TIME_HEADER) ??
      key?.headers.get(NO_CORS_TIME_HEADER)?.split('x-stored-')[1],
  );
  const date = Date.parse(headers.get('date') ?? '');
  const age = Date.now() - date;
  return stamp || (limitMs >= SHORTEST_DATED_MS && age >= 0 && age < limitMs / 2 ? date : 0);
}
