import type { Plugin } from '@switchyard/core';
import type { Partition } from './runtime/RuntimeExchange';

export interface StrategyOptions {
  cacheName?: string | undefined;
  plugins?: Plugin[] | undefined;
  /** Not used for navigations, whose mode they would change. */
  fetchOptions?: RequestInit | undefined;
  matchOptions?: CacheQueryOptions | undefined;
  partition?: Partition | undefined;
  /** A fetch with no response headers after this long fails. */
  networkDeadlineSeconds?: number | undefined;
}

/** The options as a strategy holds them. */
export interface StrategySettings extends StrategyOptions {
  cacheName: string;
  plugins: Plugin[];
}
