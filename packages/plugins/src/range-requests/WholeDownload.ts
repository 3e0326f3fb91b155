import { ignore, sleep } from '@switchyard/core/internal';

declare const self: ServiceWorkerGlobalScope;

/** The download of a whole file that a range set off. It is aborted once nobody listens to the file. */
export class WholeDownload {
  #controller = new AbortController();
  /** For each answer that is being read, its page. */
  #listeners = new Set<{ clientId: string }>();
  #wasHeard = true;
  #isSafe = false;
  #onEnd: (() => unknown) | undefined;

  constructor(onEnd: () => unknown) {
    this.#onEnd = onEnd;
    void this.#watch();
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  abort(): void {
    if (this.#isSafe) return;
    this.#controller.abort();
    this.end();
  }

  end(): void {
    this.#isSafe = true;
    this.#onEnd?.();
    this.#onEnd = undefined;
  }

  /** A request for the whole file may have joined it. */
  keep(): void {
    this.#isSafe = true;
  }

  /** Counts a page as listening until it is gone, or the result is called. */
  addListener(clientId: string): () => void {
    const listener = { clientId };
    this.#listeners.add(listener);
    return () => {
      this.#listeners.delete(listener);
      this.#wasHeard = true;
    };
  }

  async #watch(): Promise<void> {
    while (!this.#isSafe && (this.#wasHeard || (await this.#hasListener()))) {
      this.#wasHeard = false;
      await sleep(SILENCE_MS);
    }
    this.abort();
  }

  /** Not every browser tells the worker when a page that has gone stops reading. */
  async #hasListener(): Promise<boolean> {
    const pages = [...this.#listeners].map(
      async ({ clientId }) => !clientId || self.clients.get(clientId).catch(ignore),
    );
    return (await Promise.all(pages)).some(Boolean);
  }
}

/** Whole downloads at once. Over HTTP/1.1 a browser has six connections to a host, and the site needs most. */
export const MAX_DOWNLOADS = 2;

/** A player drops its request to seek, and is back within this time. */
export const SILENCE_MS = 5100;
