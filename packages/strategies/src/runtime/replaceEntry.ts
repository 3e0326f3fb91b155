import { isWebKit } from '@switchyard/core/internal';
import { isLoose, OWNER_HEADER } from './keys';
import type { Commit } from './PendingWrites';
import { lookupURL } from './WriteOrder';

export const isSameVariant = ({ key, varying }: Commit, other: Request): boolean =>
  varying.every((name) => other.headers.get(name) === key.headers.get(name));

/**
 * Puts an entry, and then deletes those that a read could find in its place: `twin`, which is the
 * same URL's key for the other kind of user, and the older matches under loose options.
 */
export async function replaceEntry(
  cache: Cache,
  commit: Commit,
  twin: Request,
  response: Response,
  options: CacheQueryOptions | undefined,
  hasTime: boolean,
): Promise<void> {
  const { key } = commit;
  const owner = key.headers.get(OWNER_HEADER);
  // WebKit keeps a replaced entry's old key, and so its old owner and time.
  const needsNewKey = hasTime && isWebKit();
  const rivals = isLoose(options) || owner ? await cache.keys(key, options) : [];
  const isAnothers = rivals.some(({ headers }) => headers.get(OWNER_HEADER) !== owner);
  if (needsNewKey || isAnothers) await cache.delete(key);

  await cache.put(key, response);
  await cache.delete(twin, options);
  // WebKit keeps a replaced entry in its old place, so order alone cannot tell the newest.
  for (const rival of rivals) {
    if (lookupURL(rival) !== lookupURL(key) || !isSameVariant(commit, rival))
      await cache.delete(rival);
  }
}
