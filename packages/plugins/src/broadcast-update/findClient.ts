import { sleep } from '@switchyard/core/internal';

declare const self: ServiceWorkerGlobalScope;

/** How long a navigation's page is waited for. A download or a cancelled visit never has one. */
const PATIENCE_MS = 10_000;
const POLL_MS = 100;

/** The client that gets an event's response. For a navigation, that is a page which may not exist yet. */
export async function findClient(event: ExtendableEvent | undefined): Promise<Client | undefined> {
  // eslint-disable-next-line switchyard/within-floor -- It is used only where it is there.
  const { request, clientId, resultingClientId } = (event ?? {}) as Partial<FetchEvent>;
  if (request?.mode !== 'navigate' || !resultingClientId)
    return clientId ? self.clients.get(clientId) : undefined;
  for (let waited = 0; waited < PATIENCE_MS; waited += POLL_MS) {
    // Unlike `get`, this lists only pages that are ready for messages, and never waits.
    const pages = await self.clients.matchAll();
    const page = pages.find(({ id }) => id === resultingClientId);
    if (page) return page;
    await sleep(POLL_MS);
  }
}
