import { messageSW } from './messageSW';
import { checkQuietly } from './updateChecks';

/** An update this soon after a reload for the last one could be the start of a loop. */
const SUSPECT_MS = 60_000;

/** Chromium activates no worker while the running one is busy, which a page can keep it for minutes. */
const ACTIVATION_MS = 10_000;

export function skipWaiting(worker: ServiceWorker | null | undefined): void {
  if (worker) void messageSW(worker, { type: 'SKIP_WAITING' });
}

/** Applies a registration's waiting worker, and reloads the tabs that it leaves out of date. */
export class Updater {
  #registration: ServiceWorkerRegistration;
  /** Reaches the other tabs. Its name is also the key of this tab's last reload in `sessionStorage`. */
  #channel: BroadcastChannel;
  #pageWorker: ServiceWorker | null;
  #isReloading = false;
  #isScriptUnstable = false;

  /** `pageWorker` belongs to the release that this page was loaded from. */
  constructor(registration: ServiceWorkerRegistration, pageWorker: ServiceWorker | null) {
    this.#registration = registration;
    this.#pageWorker = pageWorker;
    this.#channel = new BroadcastChannel(`switchyard-update:${registration.scope}`);
    this.#channel.onmessage = () => {
      // This tab may hear of the update before it sees the worker stop waiting.
      if (registration.waiting || registration.active !== pageWorker) this.#reload();
    };
  }

  async apply(): Promise<boolean> {
    const { waiting, active } = this.#registration;
    // A first worker also passes through `waiting`.
    if (!active || (waiting ? !(await this.#activate(waiting)) : active === this.#pageWorker))
      return false;
    if (waiting) this.#channel.postMessage('applied');
    this.#reload();
    return true;
  }

  /** Takes a waiting update for this tab alone, if the visitor has just reloaded it. */
  async applyIfReloaded(): Promise<void> {
    const { waiting, active } = this.#registration;
    const [load] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
    if (load?.type === 'reload' && waiting && active && (await this.#activate(waiting)))
      this.#reload();
  }

  /** Whether the worker has taken over. */
  async #activate(waiting: ServiceWorker): Promise<boolean> {
    if (await this.#wouldLoop(waiting)) return false;
    skipWaiting(waiting);
    await new Promise((resolve) => {
      // Another tab may have applied it meanwhile.
      if (waiting.state !== 'installed') resolve(undefined);
      waiting.addEventListener('statechange', resolve);
      setTimeout(resolve, ACTIVATION_MS);
    });
    return waiting.state.startsWith('activat');
  }

  /** A server whose worker differs on every request has an update for every page load. */
  async #wouldLoop(waiting: ServiceWorker): Promise<boolean> {
    if (Date.now() - this.#lastReload() > SUSPECT_MS) return false;
    if (!this.#isScriptUnstable) {
      const registration = this.#registration;
      await checkQuietly(registration);
      this.#isScriptUnstable ||= Boolean(registration.installing) || waiting.state === 'redundant';
    }
    return this.#isScriptUnstable;
  }

  #lastReload(): number {
    try {
      return Number(sessionStorage.getItem(this.#channel.name));
    } catch {
      return Date.now();
    }
  }

  #reload(): void {
    if (this.#isReloading) return;
    this.#isReloading = true;
    // If the visitor chooses to stay, the next update must be able to ask again.
    setTimeout(() => {
      this.#isReloading = false;
    }, SUSPECT_MS);
    try {
      sessionStorage.setItem(this.#channel.name, String(Date.now()));
    } catch {
      // The update matters more than the note of it.
    }
    location.reload();
  }
}
