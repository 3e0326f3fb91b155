import { logger } from '@switchyard/core';
import type { Strategy } from '@switchyard/strategies';
import { announce } from '../earlier/otherScopes';
import { dropUnused } from '../earlier/retire';
import { keyOf, type ReleaseFile } from '../manifest';
import type { Settings } from '../options';
import { deleteKeys, storedKeys } from '../storage';
import { mayPass, toFailure, type Failure } from './failure';
import { attempts, type Attempt } from './installFile';
import { Reporter } from './Reporter';
import { retry } from './retry';
import { StallWatch } from './StallWatch';

export interface InstallResult {
  updatedURLs: string[];
  notUpdatedURLs: string[];
  /** Optional entries that could not be had. */
  failedURLs: string[];
}

async function inParallel<Item>(
  items: readonly Item[],
  limit: number,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const queue = items.values();
  await Promise.all(
    items.slice(0, limit).map(async () => {
      for (const item of queue) await work(item);
    }),
  );
}

/** Stores all of `files` but for optional ones, or throws the first failure. */
export async function installRelease(
  strategy: Strategy,
  files: readonly ReleaseFile[],
  { concurrency, retries, stallSeconds }: Settings,
  event: ExtendableEvent,
): Promise<InstallResult> {
  const { cacheName } = strategy;
  const reporter = new Reporter(cacheName, files.length);
  const watch = new StallWatch(stallSeconds);
  const stopper = new AbortController();
  const { signal: stop } = stopper;
  const fetched = new Set<ReleaseFile>();
  const failed = new Set<ReleaseFile>();
  const replacements = new Map<ReleaseFile, () => Promise<void>>();
  const listKeys = async (): Promise<Set<string>> =>
    new Set(await storedKeys(cacheName).catch(() => []));
  const before = await listKeys();
  let freeing: Promise<void> | undefined;

  function fail(file: ReleaseFile, failure: Failure): void {
    if (stop.aborted) return;
    if (__DEV__) logger[file.optional ? 'warn' : 'error'](failure);
    reporter.failure(failure, file.optional);
    failed.add(file);
    if (!file.optional) stopper.abort(failure);
  }

  async function tryOnce(file: ReleaseFile, cache: RequestCache): Promise<Failure | undefined> {
    const request = new Request(file.url, { cache });
    const attempt: Attempt = {
      watch,
      stop,
      defer: before.has(keyOf(file)) ? (write) => replacements.set(file, write) : undefined,
      onQuota: () => (freeing ??= dropUnused(cacheName)),
    };
    attempts.set(request, attempt);
    const params = { cacheKey: keyOf(file), integrity: file.integrity };
    for (const outcome of await Promise.allSettled(
      strategy.handleAll({ request, event, params }),
    )) {
      if (outcome.status === 'rejected')
        attempt.failure ??= toFailure(file.url, 'refused', outcome.reason);
    }
    if (attempt.wasFetched) fetched.add(file);
    return attempt.failure;
  }

  async function install(file: ReleaseFile): Promise<void> {
    if (stop.aborted) return;
    // The HTTP cache may have another revision under the same URL, but not another hashed file.
    const mode = file.revision ? 'reload' : 'default';
    const failure = await retry((cache) => tryOnce(file, cache), mode, retries, stop);
    if (failure) fail(file, failure);
  }

  await announce(cacheName, files.map(keyOf));
  const required = files.filter((file) => !file.optional);
  let done = 0;
  reporter.progress(done);
  // Optional files come last, so that they cannot take the room that the others need.
  for (const group of [required, files.filter((file) => file.optional)]) {
    await inParallel(group, concurrency, async (file) => {
      await install(file);
      if (!stop.aborted && ++done < files.length) reporter.progress(done);
    });
  }

  // A page or the browser may have emptied the cache meanwhile.
  const present = await listKeys();
  const lost = required.filter((file) => !present.has(keyOf(file)));
  await inParallel(lost, concurrency, install);

  for (const [file, write] of replacements) {
    if (stop.aborted) break;
    await write().catch((error: unknown) => fail(file, toFailure(file.url, 'storage', error)));
  }

  if (!stop.aborted) reporter.progress(done);
  else if (!mayPass(stop.reason as Failure)) {
    // The server is on another release, so what it gave for the other URLs is in doubt too.
    const added = [...fetched].map(keyOf).filter((key) => !before.has(key));
    await deleteKeys(cacheName, added).catch(() => {});
  }
  await reporter.posted;
  stop.throwIfAborted();

  const urls = (test: (file: ReleaseFile) => boolean): string[] =>
    files.filter(test).map(({ url }) => url);
  return {
    updatedURLs: urls((file) => fetched.has(file) && !failed.has(file)),
    notUpdatedURLs: urls((file) => !fetched.has(file) && !failed.has(file)),
    failedURLs: urls((file) => failed.has(file)),
  };
}
