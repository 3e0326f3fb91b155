import type { Handler, RouteHandler } from '@switchyard/core';
import type { PrecacheFallbackPlugin } from './PrecacheFallbackPlugin';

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
