import { assert, claimCache, runtimeCacheName } from '@switchyard/core';
import { discard } from '@switchyard/core/internal';
import type { Running } from '../Context';
import { findCopy } from '../findCopy';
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
    async run(context) {
      const { answer } = context;
      if (answer && !answer.isLastResort) return;
      const key = other ?? context.request;
      const response = await findCopy(context.run, key, options, !!other);
      if (response) {
        discard(answer?.response);
        context.answer = { response, copyOf: key };
      } else if (!other) context.hasMissed = true;
    },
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
      else if (answer?.isStorable)
        void run.handler.waitUntil(run.handler.cachePut(request, answer.response.clone(), name));
    },
  });
}

/** Stores the response in the background, unless it is a stored copy or stands in for a failure. */
export const toCache = (name: string = runtimeCacheName()): Step => writer(name);

/** As `toCache`, but for a stored copy it fetches and stores a fresh one. */
export const updateCache = (name: string = runtimeCacheName()): Step =>
  writer(name, ({ request, run: { handler, network } }, copyOf) => {
    // After a timeout the fresh copy is on its way, whatever stood in for it.
    const key = network.wasAsked(request) ? request : copyOf;
    return handler.waitUntil(
      network.fetch(key, true).then(
        async ({ response, isStorable }) => {
          if (isStorable) await handler.cachePut(key, response, name);
          else discard(response);
        },
        () => {},
      ),
    );
  });
