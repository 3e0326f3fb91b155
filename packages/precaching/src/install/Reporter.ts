import { ignore, SerialQueue } from '@switchyard/core/internal';
import type { Failure, PrecacheFailureReason } from './failure';

declare const self: ServiceWorkerGlobalScope;

interface Message<Type, Payload> {
  type: Type;
  meta: 'switchyard-precaching';
  payload: { scope: string; cacheName: string } & Payload;
}

/** What an installing worker posts to the origin's pages. */
export type PrecacheMessage =
  | Message<'PRECACHE_PROGRESS', { done: number; total: number }>
  | Message<
      'PRECACHE_FAILED',
      { url: string; reason: PrecacheFailureReason; status: number | undefined; optional: boolean }
    >;

/** Tells pages how an install goes, in order. Trouble with that never fails the install. */
export class Reporter {
  readonly posts: SerialQueue = new SerialQueue();
  #cacheName: string;
  #total: number;
  #done = 0;

  constructor(cacheName: string, total: number) {
    this.#cacheName = cacheName;
    this.#total = total;
  }

  progress(done: number): void {
    this.#done = done;
    // A count that is out of date by its turn is left out.
    this.#post('PRECACHE_PROGRESS', { done, total: this.#total }, () => done === this.#done);
  }

  failure({ details: { url, reason, status } }: Failure, optional: boolean): void {
    this.#post('PRECACHE_FAILED', { url, reason, status, optional });
  }

  #post(type: PrecacheMessage['type'], details: object, isCurrent = (): boolean => true): void {
    const payload = { scope: self.registration.scope, cacheName: this.#cacheName, ...details };
    this.posts
      .run(async () => {
        if (!isCurrent()) return;
        for (const client of await self.clients.matchAll({ includeUncontrolled: true }))
          client.postMessage({ type, meta: 'switchyard-precaching', payload });
      })
      .catch(ignore);
  }
}
