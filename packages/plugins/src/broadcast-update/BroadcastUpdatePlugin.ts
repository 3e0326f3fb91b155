import type { Plugin, PluginCallbackParam } from '@switchyard/core';
import { bindHooks } from '../bindHooks';
import { keepAlive } from '@switchyard/core/internal';
import { Announcer, type BroadcastCacheUpdateOptions } from './Announcer';

/** A link in the chain of cache hits. Only requests under way hold on to the earlier links. */
interface Hit {
  url: string;
  event: ExtendableEvent;
  next?: Hit;
}

/** Tells pages when a stored response is replaced by a different one. */
export class BroadcastUpdatePlugin implements Plugin {
  #announcer: Announcer;
  #lastHit: Hit | undefined;

  constructor(options?: BroadcastCacheUpdateOptions) {
    this.#announcer = new Announcer(options);
    bindHooks(this, ['cachedResponseWillBeUsed', 'cacheDidUpdate']);
  }

  /** Requests that share one revalidation all get the old copy, but only the first sees the update. */
  cachedResponseWillBeUsed({
    request: { url },
    cachedResponse,
    event,
    state,
  }: PluginCallbackParam['cachedResponseWillBeUsed']): Response | undefined {
    if (cachedResponse) {
      const hit: Hit = { url, event };
      if (this.#lastHit) this.#lastHit.next = hit;
      this.#lastHit = hit;
      if (state) state.hit = hit;
    }
    return cachedResponse;
  }

  cacheDidUpdate(update: PluginCallbackParam['cacheDidUpdate']): void {
    const readers: ExtendableEvent[] = [];
    for (let hit = (update.state?.hit as Hit | undefined)?.next; hit; hit = hit.next) {
      if (hit.url === update.request.url) readers.push(hit.event);
    }
    keepAlive(update.event, this.#announcer.announce(update, readers));
  }
}
