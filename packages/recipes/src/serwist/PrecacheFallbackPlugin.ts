import { assert, type Plugin } from '@switchyard/core';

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
    const entries: readonly (string | PrecacheFallbackEntry)[] = fallbackUrls;
    this.handlerDidError = async (failure) => {
      for (const entry of entries) {
        const isBare = typeof entry === 'string';
        if (!isBare && !entry.matcher(failure)) continue;
        const response = await serwist.matchPrecache(isBare ? entry : entry.url);
        if (response) return response;
      }
    };
  }
}
