import { claimCache, logger, type ManualHandlerCallbackOptions } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import type { RuleUpkeep } from '@switchyard/routing/internal';
import type { OtherScopes } from './earlier/otherScopes';
import type { ReleaseIndex } from './earlier/ReleaseIndex';
import { dropUnused, retireEarlier } from './earlier/retire';
import {
  installRelease,
  toInstallResult,
  type Installed,
  type Task,
  type WithAccess,
} from './install/installRelease';
import { Manifest, type PrecacheEntry, type ReleaseFile } from './Manifest';
import { defaults, type Settings } from './options';
import { Restorer } from './restore/Restorer';
import { directAccess, withLock } from './storage';

declare const self: ServiceWorkerGlobalScope;

/** What gives a precache its plugins and options: a `PrecacheStrategy`. Most workers have none. */
export interface PluginHost {
  handle(call: ManualHandlerCallbackOptions): Promise<Response>;
  /** Whether it answers just as a precache without one would. */
  isPlain(): boolean;
  /** Runs `task` among the plugins' hooks, and waits for all that they do. Nothing if that takes no hooks. */
  run(
    file: ReleaseFile,
    request: Request,
    task: Task,
    makeRoom?: () => Promise<void>,
  ): Promise<unknown> | undefined;
}

/** What a precache needs only where it is not alone in its storage. */
export interface OptionalParts {
  /** For a cache that may not be this scope's alone. */
  otherScopes?: OtherScopes;
  /** For a worker that may have runtime caches, which can give up room. */
  freeStorage?: (() => Promise<void>) | undefined;
}

/** A release's files in one cache: installs and restores them, and retires earlier ones. */
export class Precache {
  readonly cacheName: string;
  readonly parts: OptionalParts;
  readonly manifest: Manifest = new Manifest();
  readonly index: ReleaseIndex;
  readonly restorer: Restorer;
  settings: Settings = defaults;
  host: PluginHost | undefined;
  /** Set where static rules answer from this precache. */
  rules: RuleUpkeep | undefined;
  /** The end of the install, in the run of the worker that does it. */
  installing: Promise<unknown> | undefined;
  /** Hooks are given an event, and restoring has none of its own. */
  lastEvent: ExtendableEvent | undefined;

  constructor(cacheName: string, index: ReleaseIndex, parts: OptionalParts) {
    this.cacheName = cacheName;
    this.index = index;
    this.parts = parts;
    index.manifests.push(this.manifest);
    this.restorer = new Restorer(this, this.#accesses(parts.freeStorage));
    claimCache(cacheName, 'precache');
  }

  add(entries: readonly PrecacheEntry[]): void {
    this.manifest.add(entries);
    this.restorer.checkIn();
  }

  listen(): void {
    // A listener that is there already is not added again.
    self.addEventListener('install', this.install);
    self.addEventListener('activate', this.activate);
  }

  readonly install = (event: ExtendableEvent): Promise<Installed> => {
    let dropping: Promise<void> | undefined;
    const makeRoom = async (): Promise<void> => {
      dropping ??= dropUnused(this);
      await dropping;
      await this.parts.freeStorage?.();
    };
    this.lastEvent = event;
    const installing = withLock(this.cacheName, { mode: 'shared' }, () =>
      installRelease(this, [...this.manifest.files.values()], this.#accesses(makeRoom)),
    );
    if (__DEV__)
      installing.then((installed) => logger.log('Precached:', toInstallResult(installed)), ignore);
    this.installing = installing.catch(ignore);
    event.waitUntil(installing);
    return installing;
  };

  /** Gives the keys that it deleted. */
  readonly activate = (event: ExtendableEvent): Promise<string[]> => {
    this.lastEvent = event;
    const retiring = retireEarlier(this).finally(() => this.restorer.checkIn());
    event.waitUntil(retiring);
    return retiring;
  };

  #accesses(makeRoom?: () => Promise<void>): WithAccess {
    return async (file, cache, task) => {
      const request = new Request(file.url, { cache });
      return (
        this.host?.run(file, request, task, makeRoom) ??
        task(directAccess(this.cacheName, { request }, makeRoom), request)
      );
    };
  }
}
