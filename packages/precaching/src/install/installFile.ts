import type { StrategyHandler } from '@switchyard/strategies';
import { findMismatch } from './checkContent';
import { Failure, toFailure } from './failure';
import { makePlain } from './makePlain';
import { isPlain } from './plainCopy';
import { receive } from './receive';
import type { StallWatch } from './StallWatch';

/** One try at one file: what it is given, and then what became of it. */
export interface Attempt {
  watch: StallWatch;
  stop?: AbortSignal;
  /** Holds back a write over an entry that the running release may be serving. */
  defer?: ((write: () => Promise<void>) => void) | undefined;
  onQuota?: () => Promise<void>;
  storageError?: Error;
  wasFetched?: boolean;
  /** Kept here too, since a `handlerDidError` hook can hide it from the caller. */
  failure?: Failure;
}

/** The attempt behind each request of an install. */
export const attempts: WeakMap<Request, Attempt> = /* @__PURE__ */ new WeakMap();

async function store(handler: StrategyHandler, attempt: Attempt, file: Response): Promise<void> {
  const { request } = handler;
  const { url } = request;
  delete attempt.storageError;
  // An opaque body is still arriving, and only the write can tell when it has.
  const isStored = await (file.status
    ? handler.cachePut(request, file)
    : attempt.watch.guard(url, () => handler.cachePut(request, file), attempt.stop));
  if (isStored) return;
  const error = attempt.storageError as Error | undefined;
  if (error) throw toFailure(url, error.name === 'QuotaExceededError' ? 'quota' : 'storage', error);
  const { status, headers } = file;
  throw new Failure({
    url,
    reason: status >= 300 ? 'status' : 'refused',
    status,
    retryAfter: headers.get('retry-after') ?? undefined,
  });
}

/** Makes sure that the cache has the handler's request, and gives the file. */
export async function installFile(
  handler: StrategyHandler,
  cacheName: string,
  integrity: string | undefined,
  attempt: Attempt,
): Promise<Response> {
  const { request } = handler;
  const { url } = request;
  const { watch, stop, defer } = attempt;

  const stored = await handler.cacheMatch(request);
  const dropVary = async (): Promise<void> => {
    if (!stored || isPlain(stored)) return;
    const key = await handler.getCacheKey(request, 'write');
    const isDone = await makePlain(cacheName, key.url, stored.headers.get('vary')).catch(
      () => false,
    );
    if (!isDone) throw new Failure({ url, reason: 'storage' });
  };
  // An entry whose body cannot be read is as good as a wrong one.
  if (stored && !(await findMismatch(url, integrity, stored).catch(() => true))) {
    await dropVary();
    return stored;
  }

  const file = await watch.guard(
    url,
    async (signal) => {
      const response = await handler.fetch(new Request(request, { signal }));
      return receive(handler, { url, integrity }, response, watch, signal);
    },
    stop,
  );
  const copy = file.clone();
  const write = (): Promise<void> => store(handler, attempt, copy).then(dropVary);
  if (defer && file.status < 400) defer(write);
  else await write();
  attempt.wasFetched = true;
  return file;
}
