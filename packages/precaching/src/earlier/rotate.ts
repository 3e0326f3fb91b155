import { anyRevision, hasRevision } from '../cacheKey';
import type { EarlierRelease, ReleaseRecord } from './releaseRecord';

export interface Activation {
  /** The keys of the release that is taking over. */
  own: ReadonlySet<string>;
  /** The keys in the cache, oldest first, less those of other scopes. */
  stored: readonly string[];
  clients: string[];
  keepReleases: number;
}

export const isInUse = (release: EarlierRelease, clients: readonly string[]): boolean =>
  release.clients.some((id) => clients.includes(id));

/** The earlier releases to keep: the last one, and those before it while a client of their time is open. */
export function rotate(
  { active, earlier }: Omit<ReleaseRecord, 'incoming'>,
  { own, stored, clients, keepReleases }: Activation,
): EarlierRelease[] {
  const urls = new Set([...own].map(anyRevision));
  // A URL that this release has is always answered with this release's file.
  const isServed = (key: string): boolean =>
    !own.has(key) && !(hasRevision(key) && urls.has(anyRevision(key)));
  // With no record, as after Workbox, whatever is there counts as the last release.
  return [{ keys: active ?? stored, clients }, ...earlier]
    .map((release) => ({ ...release, keys: release.keys.filter(isServed) }))
    .filter(({ keys }) => keys.length > 0)
    .filter((release, index) => index === 0 || isInUse(release, clients))
    .slice(0, keepReleases);
}
