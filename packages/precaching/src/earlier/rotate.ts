// Which earlier releases to keep.
import { claimedCaches } from '@switchyard/core';
import { isHTML, settle } from '@switchyard/core/internal';
import { anyRevision, hasRevision } from '../cacheKey';
import { CODE } from '../install/checkContent';
import type { Settings } from '../options';
import type { EarlierRelease } from '../releaseRecord';

/** A cached page that is never opened again must not keep its release for ever. */
const MOST_FOR_PAGES = 10;

/** The names of the scripts and styles that the pages in the runtime caches load. */
async function namesInCachedPages(): Promise<Set<string>> {
  const names = new Set<string>();
  // Requests wait for an activation, so after a second the pages that have been read must do.
  await settle(async () => {
    for (const [cacheName, role] of claimedCaches()) {
      if (role === 'precache' || !(await caches.has(cacheName))) continue;
      const cache = await caches.open(cacheName);
      for (const key of [...(await cache.keys())].reverse()) {
        if (/\.(?!x?html?|php|aspx?|jsp)[a-z]\w{1,4}$/i.test(new URL(key.url).pathname)) continue;
        const page = await cache.match(key);
        const text = page && isHTML(page) ? await page.text() : '';
        for (const name of text.match(/[^\s"'<>()=/?#]+/g) ?? [])
          if (CODE.test(name)) names.add(name);
      }
    }
  }, 1000);
  return names;
}

/**
 * Those of `releases`, newest first, that are still needed, each with the open clients that run it.
 * `own` has the running release's keys. With `keepsLast`, the newest stays although nothing needs it.
 */
export async function stillNeeded(
  releases: readonly EarlierRelease[],
  own: ReadonlySet<string>,
  open: readonly string[],
  { pinTabs, keepReleases = pinTabs ? Infinity : 2 }: Settings,
  keepsLast: boolean,
): Promise<EarlierRelease[]> {
  const ownURLs = new Set([...own].map(anyRevision));
  const candidates = releases
    .map((release, index) => {
      // A client runs the oldest release that lists it.
      const older = releases.slice(index + 1).flatMap(({ clients }) => clients);
      const clients = release.clients.filter((id) => open.includes(id) && !older.includes(id));
      // A revision is only ever served to its release's own clients.
      const isServed = (key: string): boolean =>
        !hasRevision(key) ||
        own.has(key) ||
        (clients.length > 0 && (pinTabs || !ownURLs.has(anyRevision(key))));
      return { ...release, keys: release.keys.filter(isServed), clients };
    })
    .filter(({ keys }) => keys.some((key) => !own.has(key)));
  const inUse = candidates.filter(({ clients }) => clients.length > 0);
  const kept = [...new Set([...inUse, ...candidates.slice(0, Number(keepsLast))])].slice(
    0,
    keepReleases,
  );

  let names: Set<string> | undefined;
  const covered = new Set([...own, ...kept.flatMap(({ keys }) => keys)]);
  let room = keepReleases > 0 ? MOST_FOR_PAGES : 0;
  for (const release of candidates) {
    if (kept.includes(release) || room === 0) continue;
    // Between activations, the pages are not read again.
    if (keepsLast || !release.isForPages) {
      names ??= await namesInCachedPages();
      const isNamed = (key: string): boolean => names!.has(key.replace(/\?.*|.*\//g, ''));
      if (!release.keys.some((key) => !covered.has(key) && isNamed(key))) continue;
    }
    release.isForPages = true;
    kept.push(release);
    room--;
    for (const key of release.keys) covered.add(key);
  }
  return candidates.filter((release) => kept.includes(release));
}
