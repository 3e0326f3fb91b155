// Finds the likely cause of an offline failure in what the worker has stored.
import type { Answer } from '../host/Reference';
import { sizeText } from '../sizes';
import type { Finding } from '../types';
import { pathOf, stem } from '../urls';

export type Explanation = Pick<Finding, 'cause' | 'fix'>;

export interface Stored {
  urls: URL[];
  scopes: string[];
}

/** The default of `maximumFileSizeToCacheInBytes`. */
const LARGEST = 2 * 1024 * 1024;

function differingParameters(asked: URL, stored: URL): string[] {
  const names = new Set([...asked.searchParams.keys(), ...stored.searchParams.keys()]);
  return [...names].filter(
    (name) => asked.searchParams.get(name) !== stored.searchParams.get(name),
  );
}

function explainStored(url: URL, candidates: URL[]): Explanation {
  const sameQuery = candidates.filter(({ search }) => search === url.search);
  if (sameQuery.some(({ pathname }) => pathname === url.pathname)) {
    return {
      cause: `It is stored as ${pathOf(url.href)}, but the worker does not answer with it.`,
      fix: 'Make sure that a route matches it and reads that cache. A Vary header on the response, or a stored redirect, can also prevent that.',
    };
  }
  if (sameQuery[0]) {
    return {
      cause: `It is stored as ${pathOf(sameQuery[0].href)}, but asked for as ${pathOf(url.href)}.`,
      fix: 'Link to the URL that is stored, or have the worker try both (directoryIndex, cleanURLs).',
    };
  }
  const nearest = candidates.find(({ search }) => search === '') ?? candidates[0]!;
  const list = differingParameters(url, nearest).map(
    (name) => `/^${name.replace(/[^\w-]/g, '\\$&')}$/`,
  );
  return {
    cause: `It is stored as ${pathOf(nearest.href)}, but asked for with ${url.search || 'no query'}.`,
    fix: `If the query does not change the answer, add ${list.join(', ')} to ignoreURLParametersMatching. In a worker of your own, match with ignoreSearch.`,
  };
}

export function explain(
  request: { url: string; method: string; isPage: boolean },
  stored: Stored,
  answer: Answer | undefined,
): Explanation {
  const url = new URL(request.url);
  url.hash = '';
  const ignore = `If it is expected to fail offline, pass --ignore '${url.pathname.replaceAll("'", '%27')}'.`;
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    return {
      cause: `A ${request.method} request cannot be answered from a cache.`,
      fix: `Queue it with background sync, or do not send it while offline. ${ignore}`,
    };
  }
  if (request.isPage && !stored.scopes.some((scope) => url.href.startsWith(scope))) {
    return {
      cause: `It is outside the worker's scope, ${stored.scopes.map(pathOf).join(' and ')}.`,
      fix: `Serve the worker from the top of the site, and register it with no narrower scope. ${ignore}`,
    };
  }
  const candidates = stored.urls.filter((each) => stem(each) === stem(url));
  if (candidates.length > 0) return explainStored(url, candidates);
  if (answer && answer.size > LARGEST) {
    return {
      cause: `It is in no cache. At ${sizeText(answer.size)}, it is larger than the 2 MiB that build tools precache by default.`,
      fix: `Raise maximumFileSizeToCacheInBytes, or store it on use with a runtime route. ${ignore}`,
    };
  }
  const shell = request.isPage ? ' A single-page app needs --app-shell (navigateFallback).' : '';
  return {
    cause: 'It is in no cache.',
    fix: `Precache it (globPatterns), or store it on use with a runtime route (runtimeCaching).${shell} ${ignore}`,
  };
}
