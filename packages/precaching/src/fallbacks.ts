// The one mechanism behind every offline fallback: both plugins, Serwist's option and the recipe.

/** A stored file that stands in for the requests that `matcher` picks. A bare URL stands in for all. */
export type Fallback<Failure> = string | { url: string; matcher: (failure: Failure) => unknown };

/** Answers a failed request with the first of `fallbacks` that matches it and that `find` has. */
export const answerWithFallback =
  <Failure>(
    fallbacks: readonly Fallback<Failure>[],
    find: (url: string) => Promise<Response | undefined>,
  ) =>
  async (failure: Failure): Promise<Response | undefined> => {
    for (const fallback of fallbacks) {
      const isBare = typeof fallback === 'string';
      if (!isBare && !fallback.matcher(failure)) continue;
      const response = await find(isBare ? fallback : fallback.url);
      if (response) return response;
    }
  };
