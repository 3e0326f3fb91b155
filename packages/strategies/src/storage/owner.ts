import { digest } from '@switchyard/core/internal';
import { prepare } from '../network/prepare';
import { outgoingHeaders, type Trip } from '../Trip';

/** On a stored response that belongs to one user: a hash of their identity. */
export const OWNER_HEADER = 'x-switchyard-owner';

/** Whose the answer to `request` is, or `null` if anyone's. */
export async function ownerOf(trip: Trip, request: Request): Promise<string | null> {
  const given = await trip.identity;
  // An empty identity must not make one user of all who have a credential.
  const identity =
    given || given === 0 ? given : outgoingHeaders(trip, request).get('authorization');
  return identity === null || trip.strategy.partition === false
    ? null
    : digest(256, new TextEncoder().encode(JSON.stringify(identity)));
}

/** Who asks for `request`. A cache key, or a URL given in the request's place, has lost the credential. */
export async function askerOf(trip: Trip, request: Request, key: Request): Promise<string | null> {
  const own = trip.handler.request;
  return (await ownerOf(trip, key)) ?? ownerOf(trip, request.url === own.url ? own : request);
}

export async function isOwner(
  trip: Trip,
  asker: string | null,
  stored: Response,
): Promise<boolean> {
  const { handler, sent } = trip;
  const owner = stored.headers.get(OWNER_HEADER);
  return (
    owner === asker ||
    // A plugin may add the credential on the way out.
    (!!owner && owner === (await ownerOf(trip, sent ?? (await prepare(handler, handler.request)))))
  );
}

/** Cache Storage keeps a key's headers. Without the credential, all users of a URL also share one entry's room. */
export function withoutCredential(key: Request): Request {
  if (!key.headers.has('authorization')) return key;
  const headers = new Headers(key.headers);
  headers.delete('authorization');
  return new Request(key.url, { method: key.method, headers });
}
