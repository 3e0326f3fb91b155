import {
  cacheEpoch,
  type Handler,
  type RouteHandlerCallbackOptions,
  type SwitchyardError,
} from '@switchyard/core';
import { discard } from '@switchyard/core/internal';
import { Strategy, type StrategyHandler } from '@switchyard/strategies';
import { AdHocStrategy } from './AdHocStrategy';
import type { Answer } from './Answer';
import type { Running } from './Context';
import { isBodiless, isRepeatable } from './Network';
import type { StepDefinition } from './Step';

type Origins = WeakMap<Response, Omit<Answer, 'response'>>;

/** Ties a strategy's verbs to the run around it, and notes where each of their responses came from. */
function join(handler: StrategyHandler, strategy: Strategy, context: Running): Origins {
  const { run, request: original } = context;
  const origins: Origins = new WeakMap();
  const { request } = handler;
  const { fetch, fetchAndCachePut, cacheMatch, cachePut } = handler;
  // These can make the answer another user's than the pipeline takes it for.
  const isStorable = !(
    strategy.partition ||
    strategy.fetchOptions?.headers ||
    handler.hasCallback('requestWillFetch')
  );
  const isSentOnce = (input: unknown): boolean => input === request && !isRepeatable(request);
  let isBorrowed = false;

  function noteFetched(input: unknown, response: Response): Response {
    origins.set(response, {
      isStorable: isStorable && !isBorrowed && input === request,
      isLastResort: response.status >= 500,
    });
    return response;
  }

  handler.fetch = async (input) => {
    if (input === request) run.network.noteAsked(original);
    if (!isSentOnce(input)) return noteFetched(input, await fetch.call(handler, input));
    isBorrowed = true;
    const { response } = await run.network.once(original, async () => {
      isBorrowed = false;
      return { response: await fetch.call(handler, input), isStorable };
    });
    return noteFetched(input, response);
  };
  handler.fetchAndCachePut = async (input, options) => {
    if (input === request) run.network.noteAsked(original);
    if (!isSentOnce(input))
      return noteFetched(input, await fetchAndCachePut.call(handler, input, options));
    const response = await handler.fetch(input);
    void handler.waitUntil(handler.cachePut(input, response.clone()));
    return response;
  };
  handler.cacheMatch = async (key, options) => {
    const copy = await cacheMatch.call(handler, key, options);
    if (copy) origins.set(copy, { copyOf: key instanceof Request ? key : new Request(key) });
    return copy;
  };
  handler.cachePut = async (key, response, cacheName) => {
    // The handler knows only of logouts since this step began, and of its own fetches.
    if (run.epoch === cacheEpoch() && !isBorrowed)
      return cachePut.call(handler, key, response, cacheName);
    discard(response);
    return false;
  };
  return origins;
}

async function askStrategy(
  strategy: Strategy,
  context: Running,
  options: RouteHandlerCallbackOptions,
): Promise<Answer> {
  let origin: Omit<Answer, 'response'> | undefined;
  const partition = strategy.partition ?? context.run.partition;
  const response = await new AdHocStrategy({ ...strategy, partition }, async (handler) => {
    const origins = join(handler, strategy, context);
    const found = await strategy['_handle'](handler.request, handler);
    origin = found && origins.get(found);
    return found;
  }).handle(options);
  return { ...origin, response };
}

/** A strategy, or any other object with `handle`, as a step that runs while there is no response. */
export function handlerStep(handler: Handler): StepDefinition {
  // A subclass with an entry of its own must be entered there.
  const isStock =
    handler instanceof Strategy &&
    handler.handle === Strategy.prototype.handle &&
    handler.handleAll === Strategy.prototype.handleAll;
  return {
    kind: 'request',
    handlesStream: (request) => !handler.declines?.(request),
    async run(context) {
      const { event, request, params } = context;
      const readable = isBodiless(request) ? request : request.clone();
      const options = { event, request: readable, params, url: new URL(request.url) };
      try {
        if (isStock) context.answer = await askStrategy(handler, context, options);
        else {
          const response = await handler.handle(options);
          // Nothing shows whether it is a stored copy or a fallback.
          if (response) context.answer = { response };
        }
      } catch (error) {
        const { code, details } = (error ?? {}) as Partial<SwitchyardError>;
        if (code !== 'no-response') throw error;
        context.unanswered = error as Error;
        if (details?.error) {
          context.hasFailed = true;
          context.run.network.noteFailure(request, details.error);
        }
      }
    },
  };
}
