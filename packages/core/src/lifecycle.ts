import { sleep } from './async';

declare const self: ServiceWorkerGlobalScope;

/** Takes over open pages as soon as this worker activates. */
export function clientsClaim(): void {
  self.addEventListener('activate', (event) =>
    // After the other listeners, so that the precache sees which pages the last release had.
    event.waitUntil(sleep(0).then(() => self.clients.claim())),
  );
}

/** @deprecated Call `self.skipWaiting()`. Here for workers written for Workbox. */
export function skipWaiting(): void {
  void self.skipWaiting();
}
