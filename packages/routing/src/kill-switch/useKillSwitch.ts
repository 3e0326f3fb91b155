import { assert } from '@switchyard/core';
import { recordCaches, settle } from '@switchyard/core/internal';
import { leaveToBrowser } from '../listen';
import { AskingPage } from './AskingPage';
import { hasQuery, isMeant, isOnline, killQueries, partsOf, withoutQuery } from './link';
import { Removal } from './Removal';
import { takeFirst } from './takeFirst';
import { checkWipeOptions, findScopeStorage, type WipeOptions } from './wipe';

export interface KillSwitchOptions extends WipeOptions {
  /** The default is `kill-sw=true`. */
  query?: string | undefined;
  /** Asks the visitor even if the link seems to have been typed, or followed from the site. */
  alwaysAsk?: boolean | undefined;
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

/** Makes a navigation with `?kill-sw=true` remove this worker and its data, and load from the network. */
export function useKillSwitch(options: KillSwitchOptions = {}): void {
  checkWipeOptions(options, ['query', 'alwaysAsk']);
  const { alwaysAsk = false } = options;
  assert(
    typeof alwaysAsk === 'boolean',
    'invalid-option',
    __DEV__ && 'useKillSwitch: "alwaysAsk" must be a boolean.',
    { option: 'alwaysAsk' },
  );
  const query = parseQuery(options.query ?? 'kill-sw=true');
  const page = new AskingPage();
  const removal = Removal.ofThisWorker();

  async function answer(event: FetchEvent): Promise<Response> {
    const { request } = event;
    // A prefetch or prerender. The browser drops a refused one, and asks again if the visitor does go there.
    if (request.headers.has('sec-purpose')) return new Response(null, { status: 503 });
    const onward = withoutQuery(request.url, query);
    const isAgreed = await page.isAgreement(request);
    if (!isAgreed && (alwaysAsk || !(await settle(() => isMeant(event, query)))))
      return page.ask(onward);

    const storage = findScopeStorage(options);
    if (!(await isOnline(onward))) return page.offline(onward);
    await removal.remove(await storage);
    // A page that this worker answered would stay under its control, so the browser is sent round
    // again. Without the query, neither a reload nor the worker of an enclosing scope is set off.
    return Response.redirect(onward, isAgreed ? 303 : 307);
  }

  killQueries.push(query);
  recordCaches();
  takeFirst((event) => {
    if (hasQuery(event.request, query)) return { response: answer(event) };
    if (!removal.isRemoved) return;
    if (event.request.mode === 'navigate') event.waitUntil(removal.resumeIfRegistered());
    leaveToBrowser(event);
    return {};
  });
}
