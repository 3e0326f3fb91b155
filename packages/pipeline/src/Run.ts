import type { Plugin } from '@switchyard/core';
import type { RuntimeExchange } from '@switchyard/strategies/internal';
import type { Network } from './Network';

/** What all steps and branches of one request share. */
export interface Run {
  /** Opened when the request began, so it has the order of answers, the epoch and the identity. */
  exchange: RuntimeExchange;
  network: Network;
  plugins: readonly Plugin[];
  /** The caches that the steps in reach write. */
  written: string[];
  /** Work that may still ask the network. */
  branches: Promise<unknown>[];
}
