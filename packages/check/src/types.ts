export interface CheckOptions {
  /** A built site's folder, or the URL of a server on this machine. */
  site: string;
  /** The previous release, as a folder or a local URL. With it, the update is checked too. */
  from?: string | undefined;
  /** The path that the site is served under, such as `/app/`. */
  base?: string | undefined;
  /** Requests and pages that are expected to fail offline, such as `/api/*`. */
  ignore?: readonly string[] | undefined;
  /** Requires pages to work offline even if the visitor has never opened them. */
  unvisited?: boolean | undefined;
  /** How many pages to open. The default is 50. */
  maxPages?: number | undefined;
  /** The most that a first visit may download: bytes, or a size such as `'500kB'`. */
  maxInstall?: number | string | undefined;
  /** The most that the update may download. It needs `from`. */
  maxUpdate?: number | string | undefined;
  /** How long a page may take to load, and an install may go without downloading. The default is 30. */
  timeoutSeconds?: number | undefined;
  /** The path of Chrome, Chromium or Edge. The default is `CHROMIUM_BIN`, or one that is installed. */
  browser?: string | undefined;
  /** Stops the check, which closes the browser and rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

export interface Progress {
  /** What the check is doing, as a phrase for a log. */
  stage: string;
  /** Loads and clicks, in the stages that make them. `total` grows while the crawl finds pages. */
  done?: number;
  total?: number;
}

export type FindingKind =
  | 'no-worker'
  | 'install'
  | 'page'
  | 'request'
  | 'script-error'
  | 'stale'
  | 'limit'
  | 'mismatch'
  | 'reload'
  | 'online'
  | 'update-skipped';

export interface Finding {
  kind: FindingKind;
  /** The full URL of the page or file. */
  url: string;
  message: string;
  /** The likely cause. */
  cause: string;
  fix: string;
  /** The loads and clicks in which it happened. */
  seen: Step[];
}

/** Opening a page: by loading its URL, or by clicking a link to it on the page `from`. */
export interface Step {
  url: string;
  from?: string;
}

/** `reloaded` is a click that a client router handles online, and that loads the whole page offline. */
export type Outcome = 'passed' | 'reloaded' | 'failed' | 'skipped';

export interface PageResult {
  url: string;
  load: Outcome;
  click: Outcome;
}

export interface CheckReport {
  /** Whether there are no faults. */
  ok: boolean;
  /** The first page, as the browser saw it. */
  url: string;
  /** The URL of the worker's script, if one was installed. */
  worker: string | null;
  /** How each page fared offline. */
  pages: PageResult[];
  faults: Finding[];
  /** What is worth knowing, but does not fail the check. */
  warnings: Finding[];
  /** Links that were not followed. */
  leftOut: { url: string; reason: string }[];
  /** The other origins that the site asked for. */
  blockedOrigins: string[];
  /** Response bodies as the host sent them, in bytes. `null` if it was not measured. */
  bytes: { install: number | null; update: number | null };
}

export interface ServeOptions {
  /** The path that a folder is served under, such as `/app/`. */
  base?: string | undefined;
  /** The default is a free port. */
  port?: number | undefined;
}

export interface ServedSite {
  /** The address of the first page, such as `http://127.0.0.1:41234/`. */
  readonly url: string;
  /** Closes the port and every open connection. */
  goOffline(): Promise<void>;
  /** Opens the same port again. */
  goOnline(): Promise<void>;
  /** Serves another folder or local URL at the same address. */
  deploy(site: string): Promise<void>;
  close(): Promise<void>;
}

/** A page of Puppeteer's or Playwright's, or anything else that evaluates an expression in a tab. */
export interface PageLike {
  evaluate(expression: string): Promise<unknown>;
}

export interface WaitOptions {
  /** The default is 30. */
  timeoutSeconds?: number | undefined;
}
