// Serwist's two spellings of an offline fallback.
import { assert, type Handler, type Plugin, type RouteHandler } from '@switchyard/core';
import { answerWithFallback } from '@switchyard/precaching/internal';

/** What a strategy failed at. */
export interface Failure {
  request: Request;
  event: ExtendableEvent;
  error: Error;
}

export interface PrecacheFallbackEntry {
  /** A precached file. */
  url: string;
  matcher: (failure: Failure) => unknown;
}

export interface PrecacheFallbackPluginOptions {
  /** The first that matches and is precached answers. A bare URL matches everything. */
  fallbackUrls: readonly (string | PrecacheFallbackEntry)[];
  serwist: { matchPrecache(url: string): Promise<Response | undefined> };
}

/** Answers with a precached file when a strategy has no response. It takes Serwist's options. */
export class PrecacheFallbackPlugin implements Plugin {
  handlerDidError: (failure: Failure) => Promise<Response | undefined>;

  constructor({ fallbackUrls, serwist }: PrecacheFallbackPluginOptions) {
    assert(
      serwist &&
        Array.isArray(fallbackUrls) &&
        fallbackUrls.every((each) => typeof each === 'string' || (each?.url && each.matcher)),
      'invalid-option',
      __DEV__ &&
        'Serwist: "fallbacks.entries", or a PrecacheFallbackPlugin\'s "fallbackUrls" beside its "serwist", is an array of {url, matcher}.',
      { option: 'fallbacks' },
    );
    this.handlerDidError = answerWithFallback<Failure>(fallbackUrls, (url) =>
      serwist.matchPrecache(url),
    );
  }
}

/**
 * Lets the fallbacks answer when a strategy, Serwist's own included, fails. As one of its plugins
 * they would keep it from leaving an `EventSource` to the browser.
 */
export function withFallbacks(
  given: RouteHandler,
  fallbacks: PrecacheFallbackPlugin,
): RouteHandler {
  if (!(given as { plugins?: unknown } | undefined)?.plugins) return given;
  const strategy = given as Handler;
  return {
    declines: (request) => strategy.declines?.(request) ?? false,
    async handle(call) {
      const fallBack = (error: unknown): Promise<Response | undefined> =>
        fallbacks.handlerDidError({ ...call, error: error as Error });
      let response: Response;
      try {
        response = await strategy.handle(call);
      } catch (error) {
        return (await fallBack(error)) ?? Promise.reject(error);
      }
      // Offline, Firefox gives an error response as the preload, and Serwist's strategies pass it on.
      return (response.type === 'error' && (await fallBack(new TypeError()))) || response;
    },
  };
}
