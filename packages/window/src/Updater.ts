import { messageSW } from './messageSW';
import { checkQuietly } from './updateChecks';

/** An update this soon after a reload for the last one could be the start of a loop. */
const SUSPECT_MS = 60_000;

export function skipWaiting(worker: ServiceWorker | null | undefined): void {
  if (worker) void messageSW(worker, { type: 'SKIP_WAITING' });
}

/** Applies a registration's waiting worker, and reloads the tabs that it leaves out of date. */
export class Updater {
  #registration: ServiceWorkerRegistration;
  /** Reaches the other tabs. Its name is also the key of this tab's last reload in `sessionStorage`. */
  #channel: BroadcastChannel;
  #isReloading = false;
  #isScriptUnstable = false;

  /** `pageWorker` belongs to the release that this page was loaded from. */
  constructor(registration: ServiceWorkerRegistration, pageWorker: ServiceWorker | null) {
    this.#registration = registration;
    this.#channel = new BroadcastChannel(`switchyard-update:${registration.scope}`);
    this.#channel.onmessage = () => {
      // This tab may hear of the update before it sees the worker stop waiting.
      if (registration.waiting || registration.active !== pageWorker) this.#reload();
    };
  }

  async apply(): Promise<boolean> {
    const { waiting, active } = this.#registration;
    // A first worker also passes through `waiting`.
    if (!waiting || !active || (await this.#wouldLoop(waiting))) return false;
    // Another tab may have applied it meanwhile, and then that tab reloads this one.
    waiting.addEventListener('statechange', () => {
      if (waiting.state !== 'activating') return;
      this.#channel.postMessage('applied');
      this.#reload();
    });
    skipWaiting(waiting);
    return true;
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
