import { logger, SwitchyardError } from '@switchyard/core';
import { guardStorage, ignore, settle, sleep } from '@switchyard/core/internal';
import { wipe, type ScopeStorage } from './wipe';

declare const self: ServiceWorkerGlobalScope;

// What the workers of one registration tell each other.
const REMOVED = 'SWITCHYARD_REMOVED';
const REGISTERED = 'SWITCHYARD_REGISTERED';

type State = 'unknown' | 'working' | 'removing' | 'removed' | 'installing';

/**
 * Whether this worker has been removed. An unregistered worker runs on, and is started again, for
 * the tabs that it controls. If a page registers it meanwhile, Chromium revives it without an event.
 */
export class Removal {
  static #instance: Removal | undefined;

  static ofThisWorker(): Removal {
    return (Removal.#instance ??= new Removal());
  }

  #state: State = 'unknown';
  #isWatching = false;

  private constructor() {
    const known = isMarked().then((marked) => {
      if (this.#state !== 'unknown') return;
      if (marked) this.#standBy();
      else this.#state = 'working';
    });
    guardStorage(async () => {
      if (this.#state === 'unknown') await known;
      if (this.#state === 'removing' || this.#state === 'removed')
        throw new SwitchyardError(
          'worker-removed',
          undefined,
          __DEV__ && 'The kill switch has removed this worker, so it stores nothing.',
        );
    });
    self.addEventListener('install', (event) => {
      if (event.isTrusted) event.waitUntil(this.#onInstall());
    });
    self.addEventListener('activate', (event) => {
      if (event.isTrusted) event.waitUntil(known.then(() => this.#onActivate()));
    });
    self.addEventListener('message', (event) => this.#onMessage(event));
  }

  /** While it is, requests are left to the browser. */
  get isRemoved(): boolean {
    return this.#state !== 'unknown' && this.#state !== 'working';
  }

  /** Never rejects. */
  async remove(storage: ScopeStorage): Promise<void> {
    const { installing, waiting } = self.registration;
    this.#state = 'removing';
    // Chromium refuses it afterwards.
    await setMarked(true);
    const unregistering = settle(() => self.registration.unregister());
    for (const successor of [installing, waiting]) successor?.postMessage({ type: REMOVED });
    await unregistering;
    await wipe(storage);
    this.#standBy();
  }

  /** Sets off the install that a revived registration is owed. Gives whether it is registered. */
  async resumeIfRegistered(): Promise<boolean> {
    if (this.#state !== 'removed') return false;
    // It fails, without a request, for as long as the registration is removed.
    const registration: unknown = await self.registration.update().catch(ignore);
    if (registration !== self.registration) return false;
    const { installing, waiting, active } = self.registration;
    // A message, because its event keeps the worker running.
    if (!installing) (waiting ?? active)?.postMessage({ type: REGISTERED });
    return true;
  }

  #standBy(): void {
    this.#state = 'removed';
    // No feature test can show that a browser revives registrations.
    if (/Chrom/.test(navigator.userAgent)) void this.#watch();
  }

  /** Holds no event open, so it ends when the browser stops the worker. */
  async #watch(): Promise<void> {
    if (this.#isWatching) return;
    this.#isWatching = true;
    for (let ms = 100; this.#state === 'removed'; ms = Math.min(ms * 1.2, 3000)) {
      await sleep(ms);
      if (await this.resumeIfRegistered()) break;
    }
    this.#isWatching = false;
  }

  /** A new release does not wait for the tabs of a removed one, which does nothing for them. */
  async #onInstall(): Promise<void> {
    this.#state = 'working';
    if (await isMarked()) void self.skipWaiting();
  }

  async #onActivate(): Promise<void> {
    if (this.#state === 'working') await setMarked(false);
    // It was waiting when its files were deleted.
    else self.registration.active?.postMessage({ type: REGISTERED });
  }

  #onMessage(event: ExtendableMessageEvent): void {
    const type = (event.data as { type?: unknown } | undefined)?.type;
    if (type !== REMOVED && type !== REGISTERED) return;
    event.stopImmediatePropagation();
    if (type === REMOVED) this.#state = 'removed';
    else event.waitUntil(self.registration.waiting ? self.skipWaiting() : this.#installAgain());
  }

  async #installAgain(): Promise<void> {
    if (!(await isMarked()) || this.#state !== 'removed') return;
    this.#state = 'installing';
    try {
      await repeatEvent('install');
    } catch (error) {
      if (__DEV__) logger.error('The worker was registered again, and could not install.', error);
      // As after any first install that fails, the next `register()` tries again.
      if (!self.registration.installing && !self.registration.waiting)
        await settle(() => self.registration.unregister());
      if (this.#state === 'installing') this.#standBy();
      return;
    }
    if (this.#state === 'installing') await repeatEvent('activate').catch(ignore);
    if (this.#state !== 'installing') return;
    this.#state = 'working';
    await setMarked(false);
  }
}

// The one value that a worker can keep on its registration is the navigation preload's header. Unlike
// storage it goes when the registration does, comes back with it, and is not shared with the next one.
const MARK = 'switchyard-removed:';

const read = async (): Promise<string> =>
  (await self.registration.navigationPreload.getState()).headerValue ?? '';

/** Whether the kill switch has removed this registration. Never rejects. */
const isMarked = async (): Promise<boolean> => !!(await settle(read))?.startsWith(MARK);

/** Keeps the app's own value behind the mark. Never rejects. */
const setMarked = (marked: boolean): Promise<unknown> =>
  settle(async () => {
    const value = await read();
    if (value.startsWith(MARK) === marked) return;
    await self.registration.navigationPreload.setHeaderValue(
      marked ? MARK + value : value.slice(MARK.length),
    );
  });

/** Runs the worker's listeners for an event, and waits as the browser would. */
async function repeatEvent(type: 'install' | 'activate'): Promise<void> {
  const pending: unknown[] = [];
  const event = Object.assign(new ExtendableEvent(type), {
    waitUntil: (work: unknown) => void pending.push(work),
    // The rules of the first install still hold.
    addRoutes: async () => {},
  });
  self.dispatchEvent(event);
  const outcomes: PromiseSettledResult<unknown>[] = [];
  while (pending.length) outcomes.push(...(await Promise.allSettled(pending.splice(0))));
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}
