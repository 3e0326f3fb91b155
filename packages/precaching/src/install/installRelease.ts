import { logger } from '@switchyard/core';
import { digest, ignore } from '@switchyard/core/internal';
import { useRecord } from '../earlier/releaseRecord';
import { keyOf, type ReleaseFile } from '../Manifest';
import type { Precache } from '../Precache';
import { deleteKeys, storedKeys, type FileAccess } from '../storage';
import { download } from './download';
import { mayPass, toFailure, type Failure } from './failure';
import { findIntact, store } from './installFile';
import { Reporter } from './Reporter';
import { retry } from './retry';
import { StallWatch } from './StallWatch';

export interface InstallResult {
  updatedURLs: string[];
  notUpdatedURLs: string[];
  /** Optional entries that could not be had. */
  failedURLs: string[];
}

/** How an install went. */
export interface Installed {
  files: readonly ReleaseFile[];
  fetched: ReadonlySet<ReleaseFile>;
  failed: ReadonlySet<ReleaseFile>;
}

export function toInstallResult({ files, fetched, failed }: Installed): InstallResult {
  const urls = (test: (file: ReleaseFile) => boolean): string[] =>
    files.filter(test).map(({ url }) => url);
  return {
    updatedURLs: urls((file) => fetched.has(file) && !failed.has(file)),
    notUpdatedURLs: urls((file) => !fetched.has(file) && !failed.has(file)),
    failedURLs: urls((file) => failed.has(file)),
  };
}

export type Task = (access: FileAccess, request: Request) => Promise<Response>;

/** Runs `task` with the request that fetches `file`, among the plugins' hooks if there are any. */
export type WithAccess = (file: ReleaseFile, cache: RequestCache, task: Task) => Promise<unknown>;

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
  { cacheName, settings, parts }: Pick<Precache, 'cacheName' | 'settings' | 'parts'>,
  files: readonly ReleaseFile[],
  withAccess: WithAccess,
): Promise<Installed> {
  const { concurrency, retries, stallSeconds } = settings;
  const reporter = new Reporter(cacheName, files.length);
  const watch = new StallWatch(stallSeconds);
  const stopper = new AbortController();
  const { signal: stop } = stopper;
  const fetched = new Set<ReleaseFile>();
  const failed = new Set<ReleaseFile>();
  const digests: Record<string, string> = {};
  /** Writes over entries that the running release may be serving. They wait until all else is there. */
  const replacements = new Map<ReleaseFile, () => Promise<void>>();
  const listKeys = async (): Promise<Set<string>> =>
    new Set(await storedKeys(cacheName).catch(ignore));
  const before = await listKeys();
  const known = before.size ? (await useRecord(cacheName).catch(ignore))?.digests : undefined;

  function fail(file: ReleaseFile, failure: Failure): void {
    if (stop.aborted) return;
    if (__DEV__) logger[file.optional ? 'warn' : 'error'](failure);
    reporter.failure(failure, !!file.optional);
    failed.add(file);
    if (!file.optional) stopper.abort(failure);
  }

  /** Notes what would prove the file, should it have to be restored. */
  async function withDigest(file: ReleaseFile, response: Response): Promise<Response> {
    if (file.revision && !file.integrity && response.ok)
      digests[keyOf(file)] = `sha256-${await digest(256, await response.clone().arrayBuffer())}`;
    return response;
  }

  async function obtain(
    file: ReleaseFile,
    access: FileAccess,
    request: Request,
  ): Promise<Response> {
    const key = keyOf(file);
    // A plugin may keep the file under another key.
    const stored = (before.has(key) || access.hasPlugins) && (await findIntact(access, file));
    if (stored) return known?.[key] ? stored : withDigest(file, stored);
    const response = await download(access, request, file, watch, stop);
    if (before.has(key) && response.status < 400 && response.status !== 206) {
      const copy = response.clone();
      replacements.set(file, () => store(access, file, copy, watch));
    } else await store(access, file, response, watch);
    fetched.add(file);
    return withDigest(file, response);
  }

  const tryOnce = (file: ReleaseFile, cache: RequestCache): Promise<Failure | undefined> =>
    withAccess(file, cache, (access, request) => obtain(file, access, request)).then(
      ignore,
      (error: unknown) => toFailure(file.url, 'refused', error),
    );

  async function install(file: ReleaseFile): Promise<void> {
    if (stop.aborted) return;
    // The HTTP cache may have another revision under the same URL, but not another hashed file.
    const mode = file.revision ? 'reload' : 'default';
    const failure = await retry((cache) => tryOnce(file, cache), mode, retries, stop);
    if (failure) fail(file, failure);
  }

  await parts.otherScopes?.announce(cacheName, files.map(keyOf));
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

  for (const [file, replace] of replacements) {
    if (stop.aborted) break;
    await replace().catch((error: unknown) => fail(file, toFailure(file.url, 'storage', error)));
  }

  if (!stop.aborted) reporter.progress(done);
  if (stop.aborted && !mayPass(stop.reason as Failure)) {
    // The server is on another release, so what it gave for the other URLs is in doubt too.
    const added = [...fetched].map(keyOf).filter((key) => !before.has(key));
    await deleteKeys(cacheName, added).catch(ignore);
  } else if (Object.keys(digests).length > 0) {
    await useRecord(cacheName, (record) => ({
      ...record,
      digests: { ...record.digests, ...digests },
    })).catch(ignore);
  }
  await reporter.posts.finished();
  stop.throwIfAborted();
  return { files, fetched, failed };
}
