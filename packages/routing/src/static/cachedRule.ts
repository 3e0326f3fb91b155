import { MAX_CACHED_GROUPS, MAX_CACHED_URLS } from './limits';
import { exactly, groupAlike } from './patterns';
import type { Rule } from './rule';

/** URLs that a cache has entries under. */
export interface CachedURLs {
  cacheName: string;
  urls: readonly string[];
  /** Set for copies of pages: a `fetch()` may ask for another representation, which a copy would hide. */
  mode?: 'navigate';
}

/** As many of `urls` as one rule takes, in the groups that it takes them in. */
export const groupsForRule = (urls: readonly string[]): URL[][] =>
  groupAlike(urls.slice(0, MAX_CACHED_URLS)).slice(0, MAX_CACHED_GROUPS);

export const cachedRule = ({ cacheName, mode }: CachedURLs, groups: URL[][]): Rule => ({
  condition: { or: groups.map((group) => exactly(group, mode)) },
  source: { cacheName },
});
