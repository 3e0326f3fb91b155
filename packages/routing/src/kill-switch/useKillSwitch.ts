import { assert, claimedCaches } from '@switchyard/core';
import { leaveToBrowser } from '../static/fetchEvent';
import { recordCaches } from './cacheRecord';
import { hasQuery, killQueries, partsOf } from './query';
import { settle } from './settle';
import { takeFirst } from './takeFirst';
import { checkWipeOptions, wipe, type WipeOptions } from './wipe';

declare const self: ServiceWorkerGlobalScope;

export interface KillSwitchOptions extends WipeOptions {
  /** The default is `kill-sw=true`. */
  query?: string | undefined;
}

function parseQuery(query: string): string[] {
  const url = new URL(location.href);
  url.search = query;
  const parts = partsOf(url);
  assert(
    typeof query === 'string' && parts.every(Boolean),
    'invalid-option',
    __DEV__ && 'useKillSwitch: "query" must be a query string such as "kill-sw=true".',
    { option: 'query' },
  );
  return parts;
}

/**
 * A page that this worker answered would stay under its control, so the browser is sent round
 * again. Without the query, neither a reload nor the worker of an enclosing scope is set off.
 */
function redirectWithout(query: string[], { url: href }: Request): Response {
  const url = new URL(href);
  const rest = partsOf(url).filter((part) => !query.includes(part));
  url.search = rest.length ? `?${rest.join('&')}` : '';
  return Response.redirect(url, 307);
}

/** Makes a navigation with `?kill-sw=true` remove this worker and its data, and load from the network. */
export function useKillSwitch(options: KillSwitchOptions = {}): void {
  checkWipeOptions(options, 'query');
  const query = parseQuery(options.query ?? 'kill-sw=true');
  let isKilled = false;

  async function kill({ request }: FetchEvent): Promise<Response> {
    isKilled = true;
    await Promise.all([settle(() => self.registration.unregister()), wipe(options)]);
    return redirectWithout(query, request);
  }

  killQueries.push(query);
  takeFirst((event) => {
    if (hasQuery(event.request, query)) return { response: kill(event) };
    if (!isKilled) return;
    // Open tabs keep an unregistered worker, and would fill its caches again.
    leaveToBrowser(event);
    return {};
  });
  self.addEventListener('install', (event) =>
    event.waitUntil(settle(() => recordCaches([...claimedCaches().keys()]))),
  );
}
