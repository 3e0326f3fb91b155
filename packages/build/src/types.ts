import type { Plugin, RouteHandler, RouteMatchCallback } from '@switchyard/core';
import type {
  BroadcastCacheUpdateOptions,
  CacheableResponseOptions,
  ExpirationPluginOptions,
  QueueOptions,
} from '@switchyard/plugins';
import type { HTTPMethod, KillSwitchOptions } from '@switchyard/routing';
import type { StrategyOptions } from '@switchyard/strategies';

export interface ManifestEntry {
  url: string;
  /** Changes with the content. `null` says that the URL does. */
  revision: string | null;
  integrity?: string;
  /** The release installs even if this file cannot be had. */
  optional?: boolean;
  /** The size and hash of the content, which the worker verifies the download against. See `verify`. */
  hash?: string;
  strict?: boolean;
}

export interface ManifestTransformResult {
  manifest: (ManifestEntry & { size: number })[];
  warnings?: string[] | undefined;
}

/** `compilation` is webpack's, in the webpack plugins. */
export type ManifestTransform = (
  manifestEntries: (ManifestEntry & { size: number })[],
  compilation?: unknown,
) => Promise<ManifestTransformResult> | ManifestTransformResult;

export type StrategyName =
  'CacheFirst' | 'CacheOnly' | 'NetworkFirst' | 'NetworkOnly' | 'StaleWhileRevalidate';

/** A route. Its functions are copied into the worker as text, so they can use nothing around them. */
export interface RuntimeCaching {
  urlPattern: RegExp | string | RouteMatchCallback;
  handler: RouteHandler | StrategyName;
  method?: HTTPMethod | undefined;
  options?: {
    backgroundSync?: { name: string; options?: QueueOptions };
    broadcastUpdate?: { channelName?: string; options?: BroadcastCacheUpdateOptions };
    cacheableResponse?: CacheableResponseOptions;
    cacheName?: string | null;
    expiration?: ExpirationPluginOptions;
    fetchOptions?: RequestInit;
    matchOptions?: CacheQueryOptions;
    networkTimeoutSeconds?: number;
    /** Keeps this route's responses apart by more than the user of `setUser`. `false` shares them among all users. */
    partition?: StrategyOptions['partition'];
    plugins?: Plugin[];
    precacheFallback?: { fallbackURL: string };
    rangeRequests?: boolean;
  };
}

export interface BasePartial {
  /** Entries to add after the transforms have run. */
  additionalManifestEntries?: (string | ManifestEntry)[] | undefined;
  /** URLs that change with their content. They get no revision. */
  dontCacheBustURLsMatching?: RegExp | undefined;
  manifestTransforms?: ManifestTransform[] | undefined;
  /** Larger files are left out, with a warning. The default is 2 MiB. */
  maximumFileSizeToCacheInBytes?: number | undefined;
  /** Replaces the first of these prefixes that a URL has. */
  modifyURLPrefix?: Record<string, string> | undefined;
}

/** Files that are not installed on a first visit. */
export interface FileGroup {
  /** Globs from the site's folder. They choose among the files that would otherwise be installed. */
  globPatterns: string[];
  globIgnores?: string[] | undefined;
  /** `on-use` stores a file when it is first used. `on-request` stores the group when a page calls `saveGroup`. */
  install: 'on-use' | 'on-request';
}

export interface ReleasePartial {
  /**
   * The most gzipped bytes that a first visit installs, as a number or as text such as `300kB`. The
   * other files are stored when they are first used.
   */
  budget?: number | string | undefined;
  groups?: Record<string, FileGroup> | undefined;
  /**
   * Whether the worker checks each download against the file that was built. `strict` accepts nothing
   * but the very file, even from a CDN that rewrites pages. The default is `true`, except where a
   * manifest is injected with no `budget` or `groups`.
   */
  verify?: boolean | 'strict' | undefined;
}

export interface GlobPartial {
  /** Whether to enter links to folders. The default is `true`. */
  globFollow?: boolean | undefined;
  /** The default leaves out `node_modules`. */
  globIgnores?: string[] | undefined;
  /** The default takes `.js`, `.wasm`, `.css` and `.html` files. */
  globPatterns?: string[] | undefined;
  /** URLs that a server renders, each with the globs of its sources, or a text that changes with it. */
  templatedURLs?: Record<string, string | string[]> | undefined;
}

export interface GeneratePartial {
  /** Has no effect. */
  babelPresetEnvTargets?: string[] | undefined;
  /** The prefix of the default cache names. */
  cacheId?: string | null | undefined;
  cleanupOutdatedCaches?: boolean | undefined;
  clientsClaim?: boolean | undefined;
  /** The file that answers a URL that ends in `/`. The default is `index.html`. */
  directoryIndex?: string | null | undefined;
  disableDevLogs?: boolean | undefined;
  /** The default is `[/^utm_/, /^fbclid$/]`. */
  ignoreURLParametersMatching?: RegExp[] | undefined;
  importScripts?: string[] | undefined;
  /** Has no effect: the worker is always one file. */
  inlineWorkboxRuntime?: boolean | undefined;
  /** Lets a visitor remove the worker and its data by opening any page with `?kill-sw=true`. */
  killSwitch?: boolean | KillSwitchOptions | undefined;
  /** Anything but `production`, the default, gives a readable worker that logs. */
  mode?: string | null | undefined;
  /** The precached page that answers navigations to other URLs. */
  navigateFallback?: string | null | undefined;
  navigateFallbackAllowlist?: RegExp[] | undefined;
  navigateFallbackDenylist?: RegExp[] | undefined;
  /**
   * Lets navigations reach the server while that wants a sign-in. The default is `false`, and `true`
   * for the command's `--app-shell`.
   */
  navigateFallbackStepAside?: boolean | undefined;
  navigationPreload?: boolean | undefined;
  /** Has no effect. */
  offlineGoogleAnalytics?: boolean | object | undefined;
  /** The `partition` of each `runtimeCaching` route that has none of its own. */
  partition?: StrategyOptions['partition'];
  /** Gives a tab that stays open across an update its own release's files. The default is `true`. */
  pinTabs?: boolean | undefined;
  runtimeCaching?: RuntimeCaching[] | undefined;
  /** Activate at once. By default an update waits for a `{type: 'SKIP_WAITING'}` message. */
  skipWaiting?: boolean | undefined;
  /** The default is `true`. */
  sourcemap?: boolean | undefined;
  /** Let the browser answer without the worker where it can. The default is `true`. */
  staticRouting?: boolean | undefined;
}

export interface InjectPartial {
  /** The text that the manifest replaces. The default is `__WB_MANIFEST` on `self`. */
  injectionPoint?: string | undefined;
  swSrc: string;
}

export interface RequiredGlobDirectoryPartial {
  globDirectory: string;
}

export interface OptionalGlobDirectoryPartial {
  globDirectory?: string | undefined;
}

export interface RequiredSWDestPartial {
  swDest: string;
}

/** The start of an asset's name, a RegExp for it, or a test. */
export type WebpackCondition =
  | string
  | RegExp
  | {
      // A method, so that a function typed with webpack's own `Asset` and `Compilation` fits.
      test(found: { asset: { name: string }; compilation: unknown }): boolean;
    }['test'];

export interface WebpackPartial {
  chunks?: string[] | undefined;
  /** The default is `[/\.map$/, /^manifest.*\.js$/]`. */
  exclude?: WebpackCondition[] | undefined;
  excludeChunks?: string[] | undefined;
  include?: WebpackCondition[] | undefined;
  mode?: string | null | undefined;
}

export interface WebpackGenerateSWPartial {
  /** Chunks whose scripts the worker imports. They are not precached. */
  importScriptsViaChunks?: string[] | undefined;
  /** The default is `service-worker.js`. */
  swDest?: string | undefined;
}

export interface WebpackInjectManifestPartial {
  /** Whether webpack compiles `swSrc`. The default is `true`. */
  compileSrc?: boolean | undefined;
  /** The default is the name of `swSrc`, ending in `.js`. */
  swDest?: string | undefined;
  webpackCompilationPlugins?: object[] | undefined;
}

export type GetManifestOptions = BasePartial & GlobPartial & RequiredGlobDirectoryPartial;

export type GenerateSWOptions = BasePartial &
  ReleasePartial &
  GlobPartial &
  GeneratePartial &
  RequiredSWDestPartial &
  OptionalGlobDirectoryPartial;

export type InjectManifestOptions = GetManifestOptions &
  ReleasePartial &
  InjectPartial &
  RequiredSWDestPartial;

export type WebpackGenerateSWOptions = BasePartial &
  ReleasePartial &
  WebpackPartial &
  GeneratePartial &
  WebpackGenerateSWPartial;

export type WebpackInjectManifestOptions = BasePartial &
  ReleasePartial &
  WebpackPartial &
  InjectPartial &
  WebpackInjectManifestPartial;

export interface GetManifestResult {
  count: number;
  manifestEntries: ManifestEntry[];
  /** The bytes of all entries that came from files. */
  size: number;
  warnings: string[];
}

export type BuildResult = Omit<GetManifestResult, 'manifestEntries'> & {
  /** The absolute paths of the worker and its source map. */
  filePaths: string[];
};
