import { logger } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import { keyOf, type ReleaseFile } from '../Manifest';
import { InstallReporter } from '../messages';
import type { PrecacheState } from '../PrecacheState';
import { emptyRecord, useRecord } from '../releaseRecord';
import { deleteKeys, storedKeys } from '../storage';
import { isProof } from './checkContent';
import { download, findIntact, store, type Attempt, type Download } from './download';
import { Failure, isRetryable, toFailure } from './failure';
import { retry } from './retry';
import { Room } from './Room';
import { StallWatch } from './StallWatch';
import { assertHostHas } from './verify';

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

/** Hears how an install goes. */
export interface InstallWatcher {
  /** `done` files are stored. `file` is the latest. */
  progress(done: number, file?: ReleaseFile): void;
  failure?(failure: Failure, optional: boolean): void;
  mismatch?(url: string): void;
  /** Resolves once all that it has heard has been passed on. */
  finished?(): Promise<unknown>;
}

export async function inParallel<Item>(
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

const isQuota = (failure: unknown): boolean => (failure as Failure)?.details?.reason === 'quota';

/**
 * Whether a failure may mean that the host is on another release. A file with a revision that is
 * simply missing does not, since its name is the same in every release.
 */
const hintsAtOtherRelease = (failure: Failure, files: readonly ReleaseFile[]): boolean =>
  !isRetryable(failure) &&
  (failure.details.reason !== 'status' ||
    !files.find(({ url }) => url === failure.details.url)?.revision);

/** Stores all of `files` but for optional ones, or throws the first failure. */
export async function installFiles(
  precache: PrecacheState,
  files: readonly ReleaseFile[],
  watcher: InstallWatcher = new InstallReporter(precache.cacheName, files.length),
  stopper: AbortController = new AbortController(),
): Promise<Installed> {
  const { cacheName, settings, parts } = precache;
  const { concurrency, retries, stallSeconds } = settings;
  const watch = new StallWatch(stallSeconds);
  const { signal: stop } = stopper;
  const fetched = new Set<ReleaseFile>();
  const failed = new Set<ReleaseFile>();
  /** What this install has learnt of the files that are in the cache now. */
  const checked = new Map<ReleaseFile, Download>();
  /** Writes over entries that the running release may be serving. They wait until all else is there. */
  const replacements = new Map<ReleaseFile, [Attempt, Download]>();
  const listKeys = async (): Promise<Set<string>> =>
    new Set(await storedKeys(cacheName).catch(ignore));
  const before = await listKeys();
  const record = (await useRecord(cacheName).catch(ignore)) ?? emptyRecord();
  const room = new Room(precache, files, record, before);
  const isHostExact = !!record.active && Object.keys(record.provisional).length === 0;
  let isRewriting = false;
  let hostCheck: Promise<void> | undefined;

  function fail(file: ReleaseFile, failure: Failure): void {
    if (stop.aborted) return;
    if (__DEV__) logger[file.optional ? 'warn' : 'error'](failure);
    watcher.failure?.(failure, !!file.optional);
    failed.add(file);
    if (!file.optional) stopper.abort(failure);
  }

  /** Lets go of the response, which holds the whole body. */
  function note(file: ReleaseFile, { hash, doubt }: Download): void {
    checked.set(file, { hash, doubt } as Download);
    record.hashes[keyOf(file)] = hash;
    room.missing.delete(file);
  }

  /** Whether an earlier install has stored the file, and checked it against the same hash. */
  const isKnown = (file: ReleaseFile, key = keyOf(file)): boolean =>
    before.has(key) && !file.integrity && !!file.hash && record.hashes[key] === file.hash;

  /** Throws if a file that differs from the build's is not to be stored now. */
  async function admitProvisional(file: ReleaseFile, got: Download): Promise<void> {
    const key = keyOf(file);
    if (file.listedIn) {
      // Pages may be given a deferred file as soon as it is stored.
      await (hostCheck ??= assertHostHas([file]));
      await precache.index.noteFiles([[key, got]]);
    } else if (got.doubt === 'suspect' && isHostExact && !before.has(key)) {
      // A running release is not given up for this at once. A CDN will still be rewriting next time.
      await precache.index.noteFiles([[key, got]]);
      throw new Failure({ url: file.url, reason: 'mismatch' });
    }
  }

  async function obtain(
    attempt: Attempt,
    request: Request,
    makeRoom: () => Promise<boolean>,
  ): Promise<Response> {
    const { access, file, key } = attempt;
    // A plugin may keep the file under another key.
    const stored = (before.has(key) || access.hasPlugins) && (await findIntact(attempt));
    if (stored) {
      note(file, stored);
      return stored.response;
    }
    const got = await download(attempt, request);
    const { response } = got;
    if (got.doubt) {
      await admitProvisional(file, got).catch(async (error: unknown) => {
        if (got.isStored) await deleteKeys(cacheName, [key]);
        throw toFailure(file.url, 'network', error);
      });
    }
    isRewriting ||= !!got.doubt;
    if (before.has(key) && response.status < 400 && response.status !== 206) {
      replacements.set(file, [attempt, { ...got, response: response.clone() }]);
    } else {
      while (!got.isStored) {
        try {
          await store(attempt, response.clone());
          break;
        } catch (failure) {
          if (!isQuota(failure) || !(await makeRoom())) throw failure;
        }
      }
      note(file, got);
    }
    fetched.add(file);
    return response;
  }

  async function install(file: ReleaseFile): Promise<void> {
    if (stop.aborted || isKnown(file)) return;
    const key = keyOf(file);
    const makeRoom = room.makerFor(file);
    const onChunk = (size: number): unknown =>
      !file.hash && room.missing.has(file) && room.missing.set(file, size);
    const tryOnce = (cache: RequestCache): Promise<Failure | undefined> =>
      precache
        .withAccess(file, cache, (access, request) => {
          const mayStream = !before.has(key) && !access.hasPlugins;
          const attempt = { precache, access, file, key, watch, stop, record, mayStream, onChunk };
          return obtain(attempt, request, makeRoom);
        })
        .then(ignore, (error: unknown) => toFailure(file.url, 'refused', error));
    // The HTTP cache may have another revision under the same URL, which only a hash would show.
    const mode = !file.revision || (file.hash && !isRewriting) ? 'default' : 'reload';
    let failure: Failure | undefined;
    // A large file is not held for a second write, so it is fetched again.
    do failure = await retry(tryOnce, mode, retries, stop);
    while (isQuota(failure) && !stop.aborted && (await makeRoom()));
    if (failure) fail(file, failure);
  }

  await parts.otherScopes?.announce(cacheName, files.map(keyOf));
  const required = files.filter((file) => !file.optional);
  const [firstMissing] = room.missing.keys();
  if (firstMissing && (await room.isHopeless()))
    fail(firstMissing, new Failure({ url: firstMissing.url, reason: 'quota' }));
  let done = 0;
  watcher.progress(done);
  // Optional files come last, so that they cannot take the room that the others need.
  for (const group of [required, files.filter((file) => file.optional)]) {
    await inParallel(group, concurrency, async (file) => {
      await install(file);
      if (!stop.aborted && ++done < files.length) watcher.progress(done, file);
    });
  }

  // A page or the browser may have emptied the cache meanwhile.
  const present = await listKeys();
  const lost = required.filter((file) => !present.has(keyOf(file)));
  for (const file of lost) before.delete(keyOf(file));
  await inParallel(lost, concurrency, install);

  const differing = [...fetched].filter(
    (file) => (checked.get(file) ?? replacements.get(file)?.[1])?.doubt,
  );
  const failAll = (reason: 'network' | 'storage') => (error: unknown) =>
    differing[0] &&
    fail({ ...differing[0], optional: false }, toFailure(differing[0].url, reason, error));
  if (!stop.aborted) await assertHostHas(differing).catch(failAll('network'));

  for (const [file, [attempt, got]] of replacements) {
    if (stop.aborted) break;
    try {
      await store(attempt, got.response);
      note(file, got);
      await precache.rules?.fileStored(file.url, attempt.key);
    } catch (error) {
      fail(file, toFailure(file.url, 'storage', error));
    }
  }

  // What has been verified stays for the next install, unless it only takes the room of other caches.
  const isFull = isQuota(stop.reason);
  const isInDoubt = (file: ReleaseFile): boolean =>
    file.hash ? differing.includes(file) : !!file.revision && !isProof(file.integrity);
  if (stop.reason instanceof Failure && hintsAtOtherRelease(stop.reason, files)) {
    const dropped = [...fetched].filter(
      (file) => !before.has(keyOf(file)) && (isFull || isInDoubt(file)),
    );
    await deleteKeys(cacheName, dropped.map(keyOf)).catch(ignore);
    for (const file of dropped) checked.delete(file);
  }
  // Without the record, a file that differs would never be checked again.
  await precache.index
    .noteFiles(
      [...checked].map(([file, got]) => [keyOf(file), got]),
      isFull ? await room.failure() : undefined,
    )
    .catch(failAll('storage'));

  if (!stop.aborted) {
    for (const { url } of differing) watcher.mismatch?.(url);
    watcher.progress(done);
  }
  await watcher.finished?.();
  stop.throwIfAborted();
  return { files, fetched, failed };
}
