import { assert, logger } from '@switchyard/core';
import { sleep } from '@switchyard/core/internal';
import {
  bodiesAreSame,
  DEFAULT_HEADERS,
  responsesAreSame,
  sharedHeaders,
} from './responsesAreSame';

declare const self: ServiceWorkerGlobalScope;

/** A stored response and the one that it replaced. */
export interface CacheUpdate {
  cacheName: string;
  request: Request;
  newResponse: Response;
  oldResponse?: Response | null | undefined;
  event?: ExtendableEvent | undefined;
}

export interface BroadcastCacheUpdateOptions {
  /** The default is `content-length`, `etag` and `last-modified`. */
  headersToCheck?: readonly string[] | undefined;
  /** Lets the bodies decide when the responses share none of `headersToCheck` but `content-length`. */
  compareBodies?: boolean | undefined;
  /** Gives the message's `payload`. The default is `{cacheName, updatedURL}`. */
  generatePayload?: ((update: CacheUpdate) => object | Promise<object>) | undefined;
  /** `false` tells only the client that made the request. */
  notifyAllClients?: boolean | undefined;
}

/** Decides whether an update changed anything, and tells the pages. */
export class Announcer {
  #options: BroadcastCacheUpdateOptions;

  constructor(options: BroadcastCacheUpdateOptions = {}) {
    const { headersToCheck, generatePayload } = (this.#options = { ...options });
    assert(
      !headersToCheck || Array.isArray(headersToCheck),
      'invalid-option',
      __DEV__ && 'BroadcastCacheUpdate: "headersToCheck" must be an array of header names.',
      { option: 'headersToCheck' },
    );
    assert(
      !generatePayload || typeof generatePayload === 'function',
      'invalid-option',
      __DEV__ && 'BroadcastCacheUpdate: "generatePayload" must be a function.',
      { option: 'generatePayload' },
    );
  }

  /** `readers` are the events of other requests that were answered with the old response. */
  async announce(update: CacheUpdate, readers: ExtendableEvent[] = []): Promise<void> {
    const { cacheName, request, oldResponse, newResponse, event } = update;
    const { generatePayload, notifyAllClients } = this.#options;
    if (!oldResponse || (await this.#areSame(oldResponse, newResponse))) return;
    if (__DEV__) logger.log('Telling pages of an update to', request.url);
    const message = {
      type: 'CACHE_UPDATED',
      // What pages written for Workbox test for.
      meta: 'workbox-broadcast-update',
      payload: generatePayload
        ? await generatePayload(update)
        : { cacheName, updatedURL: request.url },
    };

    const told = new Set<string>();
    const tell = (client: Client | undefined): void => {
      if (!client || told.has(client.id)) return;
      told.add(client.id);
      client.postMessage(message);
    };
    if (notifyAllClients ?? true) (await self.clients.matchAll()).forEach(tell);
    await Promise.all([event, ...readers].map((each) => findClient(each).then(tell)));
  }

  #areSame(a: Response, b: Response): boolean | Promise<boolean> {
    const { compareBodies, headersToCheck } = this.#options;
    const names = headersToCheck ?? DEFAULT_HEADERS;
    // Bodies of one length can differ, and an opaque one cannot be read.
    const needsBodies =
      compareBodies &&
      a.status &&
      b.status &&
      sharedHeaders(a, b, names).every((name) => name.toLowerCase() === 'content-length');
    return needsBodies ? bodiesAreSame(a, b) : responsesAreSame(a, b, names);
  }
}

/** How long a navigation's page is waited for. A download or a cancelled visit never has one. */
const PATIENCE_MS = 10_000;
const POLL_MS = 100;

/** The client that gets an event's response. For a navigation, that is a page which may not exist yet. */
async function findClient(event: ExtendableEvent | undefined): Promise<Client | undefined> {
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
