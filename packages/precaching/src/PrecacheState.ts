// What installing, restoring and retiring need to know of the precache that they work on.
import type { RouteHandlerCallbackOptions } from '@switchyard/core';
import type { RuleUpkeep } from '@switchyard/routing/internal';
import type { OtherScopes } from './earlier/otherScopes';
import type { ReleaseIndex } from './earlier/ReleaseIndex';
import type { Manifest, ReleaseFile } from './Manifest';
import type { Settings } from './options';
import type { FileAccess } from './storage';

/** Some work on one file, given the request that fetches it. */
export type Task = (access: FileAccess, request: Request) => Promise<Response>;

/** What a precache needs only where it is not alone in its storage. */
export interface OptionalParts {
  /** For a cache that may not be this scope's alone. */
  otherScopes?: OtherScopes;
  /** For a worker that may have runtime caches, which can give up room. */
  freeStorage?: ((options: { bytes: number }) => Promise<void>) | undefined;
}

/** The files of a release that are stored later than its install. */
export interface DeferredFiles {
  /** Adds those that have been stored to the precache's index, and says whether it could. Never rejects. */
  load(): Promise<boolean>;
  /** After the install: stores the new forms of those that the visitor had. */
  install(): Promise<unknown>;
  /** Whether a request may be for one of them. */
  matches(url: URL, request: Request): boolean;
  /** Answers with one of them, or gives nothing. */
  handle(call: RouteHandlerCallbackOptions): Promise<Response | undefined>;
}

export interface PrecacheState {
  readonly cacheName: string;
  readonly manifest: Manifest;
  readonly index: ReleaseIndex;
  readonly parts: OptionalParts;
  readonly settings: Settings;
  readonly groups: DeferredFiles | undefined;
  readonly rules: RuleUpkeep | undefined;
  withAccess(file: ReleaseFile, cache: RequestCache, task: Task): Promise<unknown>;
}
