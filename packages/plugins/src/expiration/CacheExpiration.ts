import { assert } from '@switchyard/core';
import { withoutFragment } from '@switchyard/core/internal';
import { expirationIndexFor, type ExpirationIndex } from './ExpirationIndex';
import { isFresh, toLimits, type CacheExpirationOptions, type Limits } from './limits';

const resolve = (url: string): string => withoutFragment(new URL(url, location.href).href);

/** What `ExpirationPlugin` does, for code that writes to a cache itself. The two share their records. */
export class CacheExpiration {
  #index: ExpirationIndex;
  #limits: Limits;

  constructor(cacheName: string, options: CacheExpirationOptions) {
    assert(
      typeof cacheName === 'string' || typeof cacheName === 'number',
      'invalid-cache-name',
      __DEV__ && "CacheExpiration: pass the cache's name first.",
    );
    this.#limits = toLimits(options);
    this.#index = expirationIndexFor(String(cacheName));
  }

  /** Records that `url` was stored just now. */
  async updateTimestamp(url: string): Promise<void> {
    this.#index.note(resolve(url), 'write');
    await this.#index.queue.run(() => this.#index.save());
  }

  /** Deletes the entries that are too old or too many, those without a record included. */
  expireEntries(): Promise<void> {
    return this.#index.queue.run(() => this.#index.sweep(this.#limits, true));
  }

  /** True also for a URL with no record. */
  async isURLExpired(url: string): Promise<boolean> {
    assert(
      this.#limits.ageMs < Infinity,
      'expired-test-without-max-age',
      __DEV__ && 'CacheExpiration: isURLExpired needs the "maxAgeSeconds" option.',
    );
    const record = await this.#index.find(resolve(url));
    return !record || !isFresh(record.stored, this.#limits);
  }

  /** Deletes the cache's records, and leaves its entries. */
  delete(): Promise<void> {
    return this.#index.queue.run(() => this.#index.clear());
  }
}
