import { claimCache, logger, type ManualHandlerCallbackOptions } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import type { RuleUpkeep } from '@switchyard/routing/internal';
import type { ReleaseIndex } from './earlier/ReleaseIndex';
import { retireEarlier } from './earlier/retire';
import { installFiles, toInstallResult, type Installed } from './install/installFiles';
import { fileRequest, Manifest, type PrecacheEntry, type ReleaseFile } from './Manifest';
import { defaults, type Settings } from './options';
import type { DeferredFiles, OptionalParts, PrecacheState, Task } from './PrecacheState';
import { Restorer } from './restore/Restorer';
import { directAccess, withLock } from './storage';
import type { URLOptions } from './urlVariations';

declare const self: ServiceWorkerGlobalScope;

/** What gives a precache its plugins and options: a `PrecacheStrategy`. Most workers have none. */
export interface PluginHost {
  handle(call: ManualHandlerCallbackOptions): Promise<Response>;
  /** Whether it answers just as a precache without one would. */
  isPlain(): boolean;
  /** Runs `task` among the plugins' hooks, and waits for all that they do. Nothing if that takes no hooks. */
  run(file: ReleaseFile, request: Request, task: Task): Promise<unknown> | undefined;
}

/** A release's files in one cache: installs and restores them, and retires earlier ones. */
export class Precache implements PrecacheState {
  readonly cacheName: string;
  readonly parts: OptionalParts;
  readonly manifest: Manifest = new Manifest();
  readonly index: ReleaseIndex;
  readonly restorer: Restorer;
  settings: Settings = defaults;
  host: PluginHost | undefined;
  /** How its route finds a file by a request's URL. */
  urlOptions: URLOptions = {};
  /** Set by `useGroups`. */
  groups: DeferredFiles | undefined;
  /** Set where static rules answer from this precache. */
  rules: RuleUpkeep | undefined;
  /** Set by `stepAsideForSignIn`. It may answer a navigation in the precache's place. */
  signIn: { answer(event: FetchEvent): Promise<Response | undefined> } | undefined;
  /** The end of the install, in the run of the worker that does it. */
  installing: Promise<unknown> | undefined;
  /** Hooks are given an event, and restoring has none of its own. */
  lastEvent: ExtendableEvent | undefined;

  constructor(cacheName: string, index: ReleaseIndex, parts: OptionalParts) {
    this.cacheName = cacheName;
    this.index = index;
    this.parts = parts;
    index.manifests.push(this.manifest);
    this.restorer = new Restorer(this);
    claimCache(cacheName, 'precache');
  }

  add(entries: readonly PrecacheEntry[]): void {
    this.manifest.add(entries);
    this.restorer.checkIn();
    // The first request that needs the record is on its way.
    if (this.manifest.verify) void this.index.load();
  }

  listen(): void {
    // A listener that is there already is not added again.
    self.addEventListener('install', this.install);
    self.addEventListener('activate', this.activate);
  }

  readonly install = (event: ExtendableEvent): Promise<Installed> => {
    this.lastEvent = event;
    const installing = withLock(this.cacheName, { mode: 'shared' }, async () => {
      const installed = await installFiles(this, [...this.manifest.files.values()]);
      await this.groups?.install();
      return installed;
    });
    if (__DEV__)
      installing.then((installed) => logger.log('Precached:', toInstallResult(installed)), ignore);
    this.installing = installing.catch(ignore);
    event.waitUntil(installing);
    return installing;
  };

  /** Gives the keys that it deleted. */
  readonly activate = (event: ExtendableEvent): Promise<string[]> => {
    this.lastEvent = event;
    // Asked at once, before a later listener claims pages that came from the network.
    const pinned = this.settings.pinTabs ? self.clients.matchAll({ type: 'all' }) : undefined;
    const retiring = retireEarlier(this, true, pinned).finally(() => this.restorer.checkIn());
    event.waitUntil(retiring);
    return retiring;
  };

  /** Runs `task` with the request that fetches `file`, among the plugins' hooks if there are any. */
  async withAccess(file: ReleaseFile, cache: RequestCache, task: Task): Promise<unknown> {
    const request = fileRequest(file.url, cache);
    return (
      this.host?.run(file, request, task) ??
      task(directAccess(this.cacheName, { request }), request)
    );
  }
}
