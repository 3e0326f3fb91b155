import { ignore, sleep } from '@switchyard/core/internal';

declare const self: ServiceWorkerGlobalScope;

/** By this long after its start, a new worker has shown up as `registration.installing`. */
const SHOW_UP_MS = 1000;

function isOnlyWorker(): boolean {
  const { active, installing, waiting } = self.registration;
  return !!active && !installing && !waiting;
}

/** While this worker installs or waits, a queue still belongs to the one before it. */
export class WorkerState {
  #isKnownActive = false;

  /** Calls `listener` when this worker activates, or soon if it is active already. */
  onceActive(listener: () => void): void {
    let isCalled = false;
    const callOnce = (): void => {
      if (!isCalled) listener();
      isCalled = true;
    };
    self.addEventListener('activate', () => {
      this.#isKnownActive = true;
      callOnce();
    });
    // After the rest of the worker's script, which the listener may depend on.
    void this.isActive().then((isActive) => isActive && callOnce());
  }

  async isActive(): Promise<boolean> {
    if (self.serviceWorker) return self.serviceWorker.state.startsWith('activ');
    if (this.#isKnownActive) return true;
    // Firefox does not say which worker this one is, but only the active one controls pages.
    const pages = await self.clients.matchAll().catch(ignore);
    if (pages?.length) this.#isKnownActive = true;
    else if (isOnlyWorker()) await sleep(SHOW_UP_MS - performance.now());
    return this.#isKnownActive || isOnlyWorker();
  }
}
