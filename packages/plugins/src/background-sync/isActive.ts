import { sleep } from '@switchyard/core/internal';

declare const self: ServiceWorkerGlobalScope;

/** By this long after its start, a new worker has shown up as `registration.installing`. */
const SHOW_UP_MS = 1000;

let isKnownActive = false;

export const noteActivation = (): void => void (isKnownActive = true);

function isOnlyWorker(): boolean {
  const { active, installing, waiting } = self.registration;
  return !!active && !installing && !waiting;
}

/** False while this worker installs or waits, when the queue still belongs to the one before it. */
export async function isActive(): Promise<boolean> {
  const own = self.serviceWorker as ServiceWorker | undefined;
  if (own) return own.state.startsWith('activ');
  // Firefox does not say which worker this one is, but only the active one controls pages.
  if (!isKnownActive && (await self.clients.matchAll().catch(() => [])).length) noteActivation();
  if (!isKnownActive && isOnlyWorker()) await sleep(SHOW_UP_MS - performance.now());
  return isKnownActive || isOnlyWorker();
}
