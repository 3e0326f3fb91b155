import { listeningRouters } from '../listen';
import { candidatesOf } from './candidates';
import { planFor } from './plan';
import { firstMatch, RACE, type Rule } from './rule';

declare const self: ServiceWorkerGlobalScope;

/** Tells which requests the browser races itself, since their events do not say. */
export class BrowserRaces {
  #rules: Rule[] | undefined;

  async has({ request, clientId }: FetchEvent): Promise<boolean> {
    // A precache is left out: it is slow to describe, and it has passed this request over.
    this.#rules ??= planFor(
      listeningRouters,
      listeningRouters.flatMap((router) =>
        candidatesOf(router, (route) => !route.description?.ready),
      ),
    ).rules;
    if (firstMatch(this.#rules, request)?.source !== RACE) return false;
    // Chromium skips its rules for the requests of web workers.
    return request.mode === 'navigate' || (await self.clients.get(clientId))?.type === 'window';
  }
}
