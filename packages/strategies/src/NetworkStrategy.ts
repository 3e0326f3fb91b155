// What the stock strategies that ask the network have in common.
import { discard } from '@switchyard/core/internal';
import { noResponse } from './noResponse';
import { isStock, Strategy } from './Strategy';
import type { StrategyHandler } from './StrategyHandler';

/** The hooks that have a part in a response which is not stored. */
const REQUEST_HOOKS = [
  'handlerWillStart',
  'requestWillFetch',
  'fetchDidFail',
  'fetchDidSucceed',
  'handlerWillRespond',
  'handlerDidError',
  'handlerDidRespond',
  'handlerDidComplete',
] as const;

/** The stock strategies that ask the network. */
export abstract class NetworkStrategy extends Strategy {
  /**
   * An `EventSource` is left to the browser, unless a hook or option would have had a part in it.
   * Chromium activates no new worker while the old one passes a stream on.
   */
  declines(request: Request): boolean {
    return (
      request.headers.get('accept') === 'text/event-stream' &&
      isStock(this, NetworkStrategy) &&
      !this.fetchOptions &&
      !this.plugins.some((plugin) => REQUEST_HOOKS.some((hook) => plugin[hook]))
    );
  }
}

/** The network's answer to a request that missed. If it fails, a plugin may pass an old copy after all. */
export function afterMiss(
  request: Request,
  handler: StrategyHandler,
  network: Promise<Response>,
): Promise<Response> {
  const findOldCopy = async (): Promise<Response | undefined> =>
    handler.context?.hooks.has('hasLastResort') ? handler.cacheMatch(request) : undefined;
  return network.then(
    async (response) => {
      const copy = response.status >= 500 && (await findOldCopy());
      if (copy) discard(response);
      return copy || response;
    },
    async (error: unknown) => (await findOldCopy()) ?? noResponse(request, error),
  );
}

/** For strategies that go on refreshing an entry, a hidden error does no lasting harm. */
export function allowOpaque({ plugins }: Strategy): void {
  if (plugins.some((plugin) => plugin.cacheWillUpdate)) return;
  plugins.unshift({
    cacheWillUpdate: ({ response }) => ([0, 200].includes(response.status) ? response : null),
  });
}
