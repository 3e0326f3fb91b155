// Groups of files that a visitor can save for offline use. The worker's side is `useGroups`.
import { findContainer } from './container';
import { messageSW } from './messageSW';

export interface Group {
  name: string;
  install: 'on-use' | 'on-request';
  /** How many files a save stores, those that the group's pages need included. */
  count: number;
  /** Their bytes, as they are stored. */
  size: number;
  /** Whether all of them are in the cache, and follow each deploy. */
  saved: boolean;
}

export interface SaveProgress {
  done: number;
  total: number;
  bytesDone: number;
  bytesTotal: number;
}

export interface SaveGroupOptions {
  /** Stops the save. The files that have arrived stay, so the next call goes on from there. */
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: SaveProgress) => void) | undefined;
}

interface Problem {
  reason: string;
  url?: string;
  status?: number;
  names?: string[];
  needed?: number;
}

interface Answer {
  groups?: Group[];
  progress?: SaveProgress;
  isDone?: boolean;
  error?: Problem;
}

/** The worker answers within a second, unless it has been stopped or knows nothing of groups. */
const ANSWER_SECONDS = 10;

/** How long after its `load` a page may still register its first worker. */
const REGISTER_MS = 2000;

/** The active worker, once a first one has installed. Nothing if there is none to wait for. */
async function findWorker(): Promise<ServiceWorker | undefined> {
  const container = findContainer();
  let patience = REGISTER_MS;
  while (container && patience > 0) {
    const registration = await container.getRegistration().catch(() => void (patience = 0));
    if (registration?.active) return registration.active;
    const isComing = registration?.installing ?? registration?.waiting;
    if (!isComing && document.readyState === 'complete') patience -= 100;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

function toError(group: string, problem: Problem): DOMException {
  const { reason, url, status, names = [], needed } = problem;
  const failed = (why: string, name: string): DOMException =>
    new DOMException(`The group "${group}" ${why}`, name);
  if (reason === 'unknown-group')
    return failed(
      `does not exist. The groups are: ${names.join(', ') || 'none'}.`,
      'NotFoundError',
    );
  if (reason === 'no-worker')
    return failed(
      'needs a service worker that was built with groups, and none answered.',
      'InvalidStateError',
    );
  if (reason === 'quota') {
    const figures = needed ? `: it needs ${needed} more bytes` : '';
    return failed(`does not fit the storage quota${figures}.`, 'QuotaExceededError');
  }
  if (['superseded', 'stale', 'content-type', 'mismatch'].includes(reason) || status === 404)
    return failed(
      `was not saved: the server no longer has this release's ${url}. Update, and save it again.`,
      'VersionError',
    );
  return failed(
    `was not saved, because ${url ?? 'storage'} failed (${status ?? reason}). Try again.`,
    'NetworkError',
  );
}

async function ask(request: {
  action: string;
  name?: string;
  isFollowUp?: boolean;
}): Promise<Answer> {
  const worker = await findWorker();
  const message = { type: 'SWITCHYARD_GROUPS', ...request };
  const none = { error: { reason: 'no-worker' } };
  if (!worker) return none;
  return messageSW<Answer>(worker, message, { timeoutSeconds: ANSWER_SECONDS }).catch(() => none);
}

/** The site's groups, with their sizes and whether they are saved. Empty if there is no worker, or it has none. */
export async function listGroups(): Promise<Group[]> {
  return (await ask({ action: 'list' })).groups ?? [];
}

/**
 * Stores a group for offline use, and keeps it up to date with each deploy. It rejects with a
 * `DOMException` if the save is interrupted, and the next call goes on where it stopped.
 */
export async function saveGroup(
  name: string,
  { signal, onProgress }: SaveGroupOptions = {},
): Promise<void> {
  let reported = -1;
  for (let isFollowUp = false; ; isFollowUp = true) {
    if (signal?.aborted) {
      if (isFollowUp) await ask({ action: 'stop', name });
      throw signal.reason;
    }
    const { progress, isDone, error } = await ask({ action: 'save', name, isFollowUp });
    if (progress && progress.done > reported && !signal?.aborted) {
      reported = progress.done;
      onProgress?.(progress);
    }
    if (isDone) return;
    // A worker that has answered before has been stopped.
    const isStopped = isFollowUp && error?.reason === 'no-worker';
    if (error)
      throw toError(name, isStopped ? { reason: 'it was stopped', url: 'the worker' } : error);
  }
}

/** Deletes a group's files, but for those that another group or a page that was read still needs. */
export async function removeGroup(name: string): Promise<void> {
  const { error } = await ask({ action: 'remove', name });
  if (error) throw toError(name, error);
}
