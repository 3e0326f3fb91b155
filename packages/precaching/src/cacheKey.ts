// Workbox's format, so that a site that moves over keeps its files.
const REVISION = '__WB_REVISION__';

/** Where a file is stored. One with no revision is under its own URL, which static rules need. */
export function toCacheKey(url: string, revision: string | undefined): string {
  if (revision === undefined) return url;
  // Parsing a URL takes far longer, and this is done for every file of a release.
  if (!url.includes('?') && /^\w*$/.test(revision)) return `${url}?${REVISION}=${revision}`;
  const key = new URL(url);
  key.searchParams.set(REVISION, revision);
  return key.href;
}

export const hasRevision = (key: string): boolean => key.includes(`${REVISION}=`);

/** The same text for a URL and for its key under any revision. */
export const anyRevision = (urlOrKey: string): string => toCacheKey(urlOrKey, '');
