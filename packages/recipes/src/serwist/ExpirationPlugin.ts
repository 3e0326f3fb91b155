import {
  ExpirationPlugin as StockPlugin,
  type ExpirationPluginOptions as StockOptions,
} from '@switchyard/plugins';

export interface ExpirationPluginOptions extends StockOptions {
  /** With `last-used` and `maxEntries`, that limit alone evicts, least recently used first. */
  maxAgeFrom?: 'last-fetched' | 'last-used' | undefined;
}

/** Also takes Serwist's `maxAgeFrom`. Under `last-used`, Serwist refuses no copy for its age. */
export class ExpirationPlugin extends StockPlugin {
  constructor({ maxAgeFrom, ...options }: ExpirationPluginOptions = {}) {
    const isAgeless = maxAgeFrom === 'last-used' && options.maxEntries;
    super(isAgeless ? { ...options, maxAgeSeconds: undefined } : options);
  }
}
