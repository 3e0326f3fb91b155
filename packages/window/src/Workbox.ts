import { findContainer, registerUnlessBlocked } from './container';
import { messageSW, type MessageOptions } from './messageSW';
import { queueSize, watchQueues } from './queueSizes';
import { reportNameOf } from './reports';
import { toDelay } from './toDelay';
import { keepChecking } from './updateChecks';
import { skipWaiting, Updater } from './Updater';
import {
  WorkboxEvent,
  WorkboxEventTarget,
  type MessageData,
  type WorkboxEventMap,
  type WorkboxLifecycleEventMap,
} from './WorkboxEvent';

/** The first three go to `navigator.serviceWorker.register`. */
export interface WorkboxOptions {
  scope?: string | undefined;
  type?: WorkerType | undefined;
  updateViaCache?: ServiceWorkerUpdateViaCache | undefined;
  /** Looks for an update this often, and whenever the tab becomes visible or comes online. */
  updateIntervalSeconds?: number | undefined;
  /** Lets a reload take a waiting update. The tab then loads once more, and no other tab does. */
  updateOnReload?: boolean | undefined;
}

/** A worker that calls `skipWaiting()` is also `installed` for a moment. */
const WAITING_MS = 200;
/** As in workbox-window, the first worker found within this time counts as `register()`'s own. */
const OWN_UPDATE_MS = 60_000;

class Deferred<Value> {
  declare resolve: (value: Value) => void;
  promise = new Promise<Value>((resolve) => {
    this.resolve = resolve;
  });
}

/** Registers a service worker, and tells the page what becomes of it and of each later one. */
export class Workbox extends WorkboxEventTarget {
  #container = findContainer();
  #scriptURL: string;
  #options: WorkboxOptions;
  #intervalMs: number | undefined;
  #registering: Promise<ServiceWorkerRegistration | undefined> | undefined;
  #registration: ServiceWorkerRegistration | undefined;
  #updater: Updater | undefined;
  #isUpdate = false;
  #wasControlled = false;
  #isWatchingQueues = false;
  #ownUpdateDeadline = 0;
  /** Every worker that this registration has been seen to have. */
  #workers = new WeakSet<object>();
  #ownWorker: ServiceWorker | undefined;
  #hasOwnWorker = new Deferred<void>();
  #active = new Deferred<ServiceWorker>();
  #controlling = new Deferred<ServiceWorker>();

  /** `scriptURL` may also be a `URL` or a `TrustedScriptURL`. */
  constructor(scriptURL: string | { toString(): string }, options: WorkboxOptions = {}) {
    super();
    this.#scriptURL = scriptURL as string;
    this.#options = options;
    this.#intervalMs = toDelay('updateIntervalSeconds', options.updateIntervalSeconds);
    // The browser holds messages back only until the document has been parsed.
    this.#container?.addEventListener('message', (event) => void this.#onMessage(event));
  }

  /** Resolves once a worker with this script is active. */
  get active(): Promise<ServiceWorker> {
    return this.#active.promise;
  }

  /** Resolves once a worker with this script controls the page. */
  get controlling(): Promise<ServiceWorker> {
    return this.#controlling.promise;
  }

  /**
   * Registers the worker, after the page's `load` unless `immediate`. Gives `undefined` where
   * service workers are missing or blocked.
   */
  register({ immediate = false }: { immediate?: boolean | undefined } = {}): Promise<
    ServiceWorkerRegistration | undefined
  > {
    this.#registering ??= this.#register(immediate).catch((error: unknown) => {
      this.#registering = undefined;
      throw error;
    });
    return this.#registering;
  }

  /** Looks for an update now. */
  async update(): Promise<void> {
    await this.#registration?.update();
  }

  /**
   * Tells the waiting worker to take over, and reloads every tab once it has. If another tab has let it
   * take over already, this one reloads. Gives `false` if there is no update, or if it did not take
   * over within ten seconds.
   */
  async applyUpdate(): Promise<boolean> {
    return this.#updater?.apply() ?? false;
  }

  /** The worker that `register()` found or, once that is redundant, the active one. */
  async getSW(): Promise<ServiceWorker> {
    await this.#hasOwnWorker.promise;
    const own = this.#ownWorker!;
    return own.state === 'redundant' ? (this.#registration!.active ?? own) : own;
  }

  /** Posts `data` to the worker that `getSW()` gives, and gives its reply. */
  messageSW<Reply = MessageData>(data: unknown, options?: MessageOptions): Promise<Reply> {
    return messageSW(this.getSW(), data, options);
  }

  /** Posts `{type: 'SKIP_WAITING'}` to the waiting worker, if there is one. */
  messageSkipWaiting(): void {
    skipWaiting(this.#registration?.waiting);
  }

  /** How many of the current user's requests wait in the queue of this name. Without a worker, none do. */
  async getQueueSize(queueName: string): Promise<number> {
    const registration =
      this.#registration ?? (await this.#container?.getRegistration(this.#options.scope));
    return queueSize(registration?.active, queueName);
  }

  /** The first listener for `queuechange` or `signinrequired` is also told what was the case already. */
  override addEventListener<Type extends keyof WorkboxEventMap>(
    type: Type,
    listener: (event: WorkboxEventMap[Type]) => unknown,
    options?: AddEventListenerOptions,
  ): void {
    super.addEventListener(type, listener, options);
    void this.#hasOwnWorker.promise.then(() => {
      if (type === 'signinrequired') this.#tellActive('SWITCHYARD_SIGN_IN_STATE');
      if (type !== 'queuechange' || this.#isWatchingQueues) return;
      this.#isWatchingQueues = true;
      const registration = this.#registration!;
      watchQueues(registration, (payload) =>
        this.#emit(type, { sw: registration.active, payload }),
      );
    });
  }

  #tellActive(type: string): void {
    this.#registration!.active?.postMessage({ type });
  }

  async #register(immediate: boolean): Promise<ServiceWorkerRegistration | undefined> {
    const container = this.#container;
    if (!container) return;
    if (!immediate && document.readyState !== 'complete')
      await new Promise((resolve) => addEventListener('load', resolve));
    this.#isUpdate = this.#wasControlled = Boolean(container.controller);
    const options = this.#options as RegistrationOptions;
    const registration = await registerUnlessBlocked(container, this.#scriptURL, options);
    if (!registration) return;

    const { active, waiting, installing } = registration;
    this.#registration = registration;
    this.#updater = new Updater(registration, active ?? waiting ?? installing);
    this.#ownUpdateDeadline = performance.now() + OWN_UPDATE_MS;
    for (const sw of [active, waiting]) if (sw) this.#follow(sw, !this.#hasScript(sw));
    if (this.#hasScript(active)) {
      this.#active.resolve(active);
      if (active === container.controller) this.#controlling.resolve(active);
    }
    const updating = this.#options.updateOnReload && this.#updater.applyIfReloaded();
    if (this.#hasScript(waiting)) {
      // A page that is about to load again offers no update.
      void Promise.resolve(updating).then(() =>
        this.#announceWaiting(waiting, { sw: waiting, wasWaitingBeforeRegister: true }, 0),
      );
    }
    // An install that was under way has had its `updatefound`.
    this.#onUpdateFound();
    registration.addEventListener('updatefound', () => this.#onUpdateFound());
    container.addEventListener('controllerchange', (event) => this.#onControllerChange(event));
    // Queues need not wait for their timers.
    addEventListener('online', () => this.#tellActive('SWITCHYARD_ONLINE'));
    if (this.#intervalMs) keepChecking(registration, this.#intervalMs);
    return registration;
  }

  #hasScript(sw: ServiceWorker | null): sw is ServiceWorker {
    return sw?.scriptURL === new URL(this.#scriptURL, document.baseURI).href;
  }

  #emit(type: keyof WorkboxEventMap, details: object): void {
    this.dispatchEvent(new WorkboxEvent(type, details));
  }

  #onUpdateFound(): void {
    const sw = this.#registration!.installing;
    if (!sw || this.#workers.has(sw)) return;
    const isExternal = !this.#hasScript(sw) || performance.now() > this.#ownUpdateDeadline;
    this.#ownUpdateDeadline = 0;
    this.#follow(sw, isExternal);
  }

  #follow(sw: ServiceWorker, isExternal: boolean): void {
    this.#workers.add(sw);
    if (!isExternal) {
      this.#ownWorker = sw;
      this.#hasOwnWorker.resolve();
    }
    const onState = (originalEvent?: Event): void => {
      const { state } = sw;
      const isUpdate = (this.#isUpdate && !isExternal) || undefined;
      const details = { sw, isExternal, isUpdate, originalEvent };
      if (state === 'installed') this.#announceWaiting(sw, details, WAITING_MS);
      if (state === 'activating' && this.#hasScript(sw)) this.#active.resolve(sw);
      this.#emit(state as keyof WorkboxLifecycleEventMap, details);
    };
    sw.addEventListener('statechange', onState);
    if (sw.state === 'installing') onState();
  }

  #announceWaiting(sw: ServiceWorker, details: object, delay: number): void {
    setTimeout(() => {
      const { waiting, active } = this.#registration!;
      if (waiting === sw && active) this.#emit('waiting', details);
    }, delay);
  }

  #onControllerChange(originalEvent: Event): void {
    const sw = this.#container!.controller;
    if (this.#hasScript(sw)) this.#controlling.resolve(sw);
    const isExternal = sw !== this.#ownWorker;
    this.#emit('controlling', { sw, isExternal, isUpdate: this.#wasControlled, originalEvent });
    this.#wasControlled = true;
  }

  async #onMessage(originalEvent: MessageEvent): Promise<void> {
    const { data, ports, source: sw } = originalEvent;
    // Until then there is no telling this registration's workers from those of another scope.
    await this.#hasOwnWorker.promise;
    if (!this.#workers.has(sw!)) return;
    this.#emit('message', { sw, data, ports, originalEvent });
    const report = reportNameOf(data);
    if (report) this.#emit(report, { sw, payload: data.payload, originalEvent });
  }
}
