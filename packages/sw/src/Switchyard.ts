import type * as core from '@switchyard/core';
import type * as pipeline from '@switchyard/pipeline';
import type * as plugins from '@switchyard/plugins';
import type * as precaching from '@switchyard/precaching';
import type * as recipes from '@switchyard/recipes';
import type * as routing from '@switchyard/routing';
import type * as strategies from '@switchyard/strategies';
import type * as streams from '@switchyard/streams';
import type * as views from './views';

export interface LoaderConfig {
  /** Turns logs and full error messages on or off, at any time. */
  debug?: boolean | undefined;
  /** Accepted for workers written for Workbox, and ignored: there is nothing more to load. */
  modulePathPrefix?: string | null | undefined;
  /** Ignored likewise. */
  modulePathCb?: ((moduleName: string, debug: boolean) => string) | null | undefined;
}

/** The global that the loader defines. */
export interface Switchyard {
  readonly core: typeof core;
  readonly pipeline: typeof pipeline;
  readonly plugins: typeof plugins;
  readonly precaching: typeof precaching;
  readonly recipes: typeof recipes;
  readonly routing: typeof routing;
  readonly strategies: typeof strategies;
  readonly streams: typeof streams;
  readonly backgroundSync: typeof views.backgroundSync;
  readonly broadcastUpdate: typeof views.broadcastUpdate;
  readonly cacheableResponse: typeof views.cacheableResponse;
  readonly expiration: typeof views.expiration;
  readonly navigationPreload: typeof views.navigationPreload;
  readonly rangeRequests: typeof views.rangeRequests;
  setConfig(config?: LoaderConfig): void;
  /** For workers written for Workbox. Loads nothing, and throws for a module that Switchyard lacks. */
  loadModule(name: string): void;
}

declare global {
  var switchyard: Switchyard;

  interface WorkerGlobalScope {
    switchyard: Switchyard;
  }
}
