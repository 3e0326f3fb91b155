import { assert, type Plugin } from '@switchyard/core';
import { matchPrecache } from './defaultPrecache';
import { answerWithFallback } from './fallbacks';
import type { PrecacheController } from './PrecacheController';

export interface PrecacheFallbackPluginOptions {
  fallbackURL: string;
  /** The default is the controller behind `precache`. */
  precacheController?: PrecacheController | undefined;
}

/** Answers with a precached file when a strategy has no response. */
export class PrecacheFallbackPlugin implements Plugin {
  handlerDidError: () => Promise<Response | undefined>;

  constructor(options: PrecacheFallbackPluginOptions) {
    assert(
      options?.fallbackURL,
      'invalid-option',
      __DEV__ && 'PrecacheFallbackPlugin: "fallbackURL" must be the URL of a precached file.',
      { option: 'fallbackURL' },
    );
    const { fallbackURL, precacheController } = options;
    this.handlerDidError = answerWithFallback<void>(
      [fallbackURL],
      (url) => precacheController?.matchPrecache(url) ?? matchPrecache(url),
    );
  }
}
