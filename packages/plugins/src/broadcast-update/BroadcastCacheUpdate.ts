import { Announcer, type BroadcastCacheUpdateOptions, type CacheUpdate } from './Announcer';

/** What `BroadcastUpdatePlugin` does, for code that writes to a cache itself. */
export class BroadcastCacheUpdate {
  #announcer: Announcer;

  constructor(options?: BroadcastCacheUpdateOptions) {
    this.#announcer = new Announcer(options);
  }

  /** Tells the pages if there was an old response and the new one differs. */
  notifyIfUpdated(update: CacheUpdate): Promise<void> {
    return this.#announcer.announce(update);
  }
}
