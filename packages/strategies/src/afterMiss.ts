import { discard } from '@switchyard/core/internal';
import { noResponse } from './gate/noResponse';
import type { StrategyHandler } from './StrategyHandler';

/** The network's answer to a request that missed. If it fails, a plugin may pass an old copy after all. */
export function afterMiss(
  request: Request,
  handler: StrategyHandler,
  network: Promise<Response>,
): Promise<Response> {
  const findOldCopy = async (): Promise<Response | undefined> =>
    handler.exchange?.hooks.has('hasLastResort') ? handler.cacheMatch(request) : undefined;
  return network.then(
    async (response) => {
      const copy = response.status >= 500 && (await findOldCopy());
      if (copy) discard(response);
      return copy || response;
    },
    async (error: unknown) => (await findOldCopy()) ?? noResponse(request, error),
  );
}
