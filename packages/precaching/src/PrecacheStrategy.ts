import {
  assert,
  cacheNames,
  claimCache,
  copyResponse,
  logger,
  SwitchyardError,
  type Plugin,
} from '@switchyard/core';
import { withoutFragment } from '@switchyard/core/internal';
import { Strategy, type StrategyHandler, type StrategyOptions } from '@switchyard/strategies';
import { isProof } from './install/checkContent';
import { toFailure } from './install/failure';
import { attempts, installFile } from './install/installFile';
import { StallWatch } from './install/StallWatch';
import { keyOf, manifests } from './manifest';
import { defaults } from './options';
import { repair } from './repair';

export interface PrecacheStrategyOptions extends Omit<StrategyOptions, 'partition'> {
  /** Whether a file that the cache has lost is fetched. The default is `true`. */
  fallbackToNetwork?: boolean | undefined;
}

/** Which entry answers a request. */
export type PrecacheParams = { cacheKey?: string | undefined; integrity?: string | undefined };

/** In an install event, stores the file. In any other, answers with it. */
export class PrecacheStrategy extends Strategy {
  readonly fallbackToNetwork: boolean;

  constructor(options: PrecacheStrategyOptions = {}) {
    super({ ...options, cacheName: options.cacheName || cacheNames.precache, partition: false });
    claimCache(this.cacheName, 'precache');
    this.fallbackToNetwork = options.fallbackToNetwork !== false;

    const own: Plugin = {
      cacheKeyWillBeUsed: ({ request, params }) => {
        const { cacheKey } = this.#entryFor(request, params);
        // Later hooks read `Range` from the key.
        return cacheKey ? new Request(cacheKey, { headers: request.headers }) : request;
      },
      cacheWillUpdate: ({ response }) =>
        response.status < 400 ||
        this.plugins.some((other) => other !== own && other.cacheWillUpdate)
          ? response
          : null,
      async storageDidFail({ request, error }) {
        const attempt = attempts.get(request);
        if (attempt) attempt.storageError = error;
        if (error?.name === 'QuotaExceededError') await attempt?.onQuota?.();
      },
    };
    this.plugins.push(own);
  }

  protected async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    if (handler.event.type === 'install') return this.#install(request, handler);
    return (await handler.cacheMatch(request)) ?? this.#fetchLost(request, handler);
  }

  #entryFor({ url }: Request, params: unknown): PrecacheParams {
    if ((params as PrecacheParams | undefined)?.cacheKey) return params as PrecacheParams;
    const file = manifests.get(this)?.get(withoutFragment(url));
    return file ? { cacheKey: keyOf(file), integrity: file.integrity } : { ...(params as object) };
  }

  async #install(request: Request, handler: StrategyHandler): Promise<Response> {
    const attempt = attempts.get(request) ?? { watch: new StallWatch(defaults.stallSeconds) };
    attempts.set(request, attempt);
    const { integrity } = this.#entryFor(request, handler.params);
    return installFile(handler, this.cacheName, integrity, attempt).catch((error: unknown) => {
      throw (attempt.failure = toFailure(request.url, 'network', error));
    });
  }

  async #fetchLost(request: Request, handler: StrategyHandler): Promise<Response> {
    const url = withoutFragment(request.url);
    assert(
      this.fallbackToNetwork,
      'missing-precache-entry',
      __DEV__ && `${url} is not in ${this.cacheName}, and fallbackToNetwork is off.`,
      { cacheName: this.cacheName, url },
    );
    if (__DEV__) logger.warn('Not in the precache, so asking the network for', url);
    const response = await handler.fetch(request).catch((error: unknown) => {
      throw new SwitchyardError(
        'no-response',
        { url, error },
        __DEV__ && `${url} is not in the precache, and the network failed. ${String(error)}`,
      );
    });

    // The server may be on another release. Only a hash, or a URL that names its content, rules that out.
    const { cacheKey, integrity } = this.#entryFor(request, handler.params);
    const isHashed = cacheKey === url && manifests.get(this)?.has(url) && !response.redirected;
    if (response.status === 200 && (isHashed || isProof(integrity)))
      void handler.waitUntil(repair(handler, { url, integrity }, response.clone()));

    // A handler bound to a URL follows redirects, which the navigation that it answers would refuse.
    const isNavigation = (handler.event as FetchEvent).request?.mode === 'navigate';
    return isNavigation && response.redirected ? copyResponse(response) : response;
  }
}
