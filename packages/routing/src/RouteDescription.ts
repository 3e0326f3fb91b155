import type { RuleUpkeep } from './static/pageCaches';

/**
 * Plain data on what a route can match, beside its `method`. Each field that is set holds for
 * every request that the route matches. The router's index and the static-rule compiler read it.
 * URLs are absolute, and stand for their other spellings too.
 */
export interface RouteDescription {
  /** Every request that meets the fields matches, too. */
  exact?: boolean;
  mode?: RequestMode;
  destination?: RequestDestination;
  origin?: string;
  /** The whole URL. */
  href?: string;
  /** The path starts with this, in any letter case. Percent-encoded. */
  pathPrefix?: string;
  /** The path fits this path-to-regexp pattern, in any letter case, with or without a trailing slash. */
  pathPattern?: string;
  /** The route tests the URL, or a part of it, with this, and looks at nothing else. */
  regExp?: RegExp;
  /** @internal The part that `regExp` is tested on, if not the whole URL. */
  regExpPart?: string | undefined;
  /** @internal A `NavigationRoute`'s. */
  allowlist?: readonly RegExp[] | undefined;
  /** @internal */
  denylist?: readonly RegExp[];
  /** The URL, less its query and fragment, is one of these. */
  readonly pages?: readonly string[] | undefined;
  /**
   * Not a condition, but a promise about some requests: a GET for exactly one of these URLs matches,
   * and its answer is the entry that this cache has under that URL, or else the network's.
   */
  readonly cached?: { cacheName: string; urls: readonly string[] } | undefined;
  /**
   * A precache's files, for the rules that answer from it.
   * @internal
   */
  release?: {
    /** The end of the install, if this run of the worker does it. Never rejects. */
    installed(): Promise<unknown> | undefined;
    /** Whether the handler would ask the server about this file before it answers with it. */
    isSuspect(key: string): boolean;
    /** Has the precache call `rules` whenever it restores files. */
    keepUp(rules: RuleUpkeep): void;
    /** The URLs that may be pages of this release, each with its file's key in `cached.cacheName`. */
    pages(): [url: string, key: string][];
  };
  /** Resolves once the fields that depend on storage are filled in. Never rejects. */
  ready?(): Promise<void>;
}
