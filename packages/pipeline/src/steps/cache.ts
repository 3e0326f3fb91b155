import { assert, claimCache, runtimeCacheName } from '@switchyard/core';
import { discard, ignore } from '@switchyard/core/internal';
import { cacheWrite } from '@switchyard/strategies/internal';
import type { Running } from '../Context';
import { takeCopy } from '../findCopy';
import { stockStep, type Step } from '../Step';

/**
 * The stored copy of the request, or of `request` if given. The request's own copy also replaces
 * the answer of a failing server.
 */
export function fromCache(
  request?: RequestInfo | URL | null,
  options?: MultiCacheQueryOptions,
): Step {
  assert(
    (request == null ||
      typeof request === 'string' ||
      request instanceof Request ||
      request instanceof URL) &&
      typeof (options ?? {}) === 'object',
    'invalid-option',
    __DEV__ &&
      'fromCache: pass a URL or Request, then options. For options alone: fromCache(undefined, {cacheName}).',
    { option: 'request' },
  );
  const other = request == null ? undefined : new Request(request);
  return stockStep({
    kind: other ? 'request' : 'any',
    reads: other ? undefined : { ...options },
    run: (context) => takeCopy(context, other, { ...options }),
  });
}

function writer(name: string, onCopy?: (context: Running, copyOf: Request) => unknown): Step {
  assert(
    name && typeof name === 'string',
    'invalid-cache-name',
    __DEV__ && 'toCache and updateCache take the name of a cache.',
  );
  claimCache(name);
  return stockStep({
    kind: 'response',
    writes: name,
    run(context) {
      const { answer, request, run } = context;
      if (answer?.copyOf) onCopy?.(context, answer.copyOf);
      else if (answer?.isStorable) {
        const writing = cacheWrite(
          run.requestContext,
          request,
          answer.response.clone(),
          name,
          answer.sent,
        );
        void run.requestContext.waitUntil(writing);
      }
    },
  });
}

/** Stores the response in the background, unless it is a stored copy or stands in for a failure. */
export const toCache = (name: string = runtimeCacheName()): Step => writer(name);

/** As `toCache`, but for a stored copy it fetches and stores a fresh one. */
export const updateCache = (name: string = runtimeCacheName()): Step =>
  writer(name, ({ request, run: { requestContext, network } }, copyOf) => {
    // After a timeout the fresh copy is on its way, whatever stood in for it.
    const key = network.wasAsked(request) ? request : copyOf;
    return requestContext.waitUntil(
      network.fetch(key, true).then(async ({ response, sent, isStorable }) => {
        if (isStorable) await cacheWrite(requestContext, key, response, name, sent);
        else discard(response);
      }, ignore),
    );
  });
