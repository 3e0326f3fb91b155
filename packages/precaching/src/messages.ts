// What the precache tells pages. Trouble with that never fails an install or a request.
import { ignore, SerialQueue } from '@switchyard/core/internal';
import type { Failure, PrecacheFailureReason } from './install/failure';

declare const self: ServiceWorkerGlobalScope;

interface Message<Type, Payload> {
  type: Type;
  meta: 'switchyard-precaching';
  payload: { scope: string; cacheName: string } & Payload;
}

/** What a precache posts to the origin's pages. */
export type PrecacheMessage =
  | Message<'PRECACHE_PROGRESS', { done: number; total: number }>
  | Message<
      'PRECACHE_FAILED',
      { url: string; reason: PrecacheFailureReason; status: number | undefined; optional: boolean }
    >
  | Message<'SIGN_IN_REQUIRED', { url: string }>
  | Message<'PRECACHE_MISMATCH', { url: string }>
  | Message<'PRECACHE_UNRECOVERABLE', { url: string }>;

/** Posts a message to the origin's pages, or to those whose id passes `isFor`. Never rejects. */
export async function tellPages(
  cacheName: string,
  type: PrecacheMessage['type'],
  details: object,
  isFor?: (clientId: string) => boolean,
): Promise<void> {
  const payload = { scope: self.registration.scope, cacheName, ...details };
  for (const client of (await self.clients.matchAll({ includeUncontrolled: true }).catch(ignore)) ??
    [])
    if (isFor?.(client.id) ?? true)
      client.postMessage({ type, meta: 'switchyard-precaching', payload });
}

/** Tells pages how an install goes, in order. */
export class InstallReporter {
  #posts = new SerialQueue();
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

  mismatch(url: string): void {
    this.#post('PRECACHE_MISMATCH', { url });
  }

  finished(): Promise<unknown> {
    return this.#posts.finished();
  }

  #post(type: PrecacheMessage['type'], details: object, isCurrent = (): boolean => true): void {
    void this.#posts.run(async () => isCurrent() && tellPages(this.#cacheName, type, details));
  }
}
