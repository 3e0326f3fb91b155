// What the gate's three functions, `read`, `write` and `send`, are given and give back.
import type { Hooks } from './Hooks';

export interface GateOptions {
  cacheName: string;
  fetchOptions?: RequestInit | undefined;
  matchOptions?: CacheQueryOptions | undefined;
  networkDeadlineSeconds?: number | undefined;
}

/** One request that is being answered. The gate reads it and changes nothing in it. */
export interface Exchange {
  readonly request: Request;
  readonly event?: ExtendableEvent | undefined;
  readonly options: GateOptions;
  readonly store: Store;
  readonly hooks?: Hooks | undefined;
}

/** What went to the network. */
export interface Sent {
  /** As the plugins left it. */
  request: Request;
  /** Of two answers, the one with the higher ticket was asked for later. A preload has none. */
  ticket?: number;
  /** The answer came from another request's fetch, and that request stores it. */
  isShared?: boolean;
  /** The answer is one that another step of the same request fetched. */
  isBorrowed?: boolean;
}

export interface Fetched extends Sent {
  response: Response;
}

export interface Entry {
  response: Response;
  /** What it was found under. */
  storageKey: Request;
}

/** What differs between a runtime cache and a precache: which entry is whose, and what may replace it. */
export interface Store {
  /** `key` is `request` as the plugins want it looked up. */
  find(
    exchange: Exchange,
    request: Request,
    key: Request,
    options: MultiCacheQueryOptions,
    sent?: Sent,
  ): Promise<Entry | undefined>;
  startWrite(exchange: Exchange, request: Request, cacheName: string, sent?: Sent): EntryWrite;
}

/** The store's part in each step of one write, in their order. */
export interface EntryWrite {
  /** Whether to store `response` where no plugin has a say. */
  wants(response: Response): boolean;
  /** The key to store `chosen` under, if it may be stored. `given` is the response that it came of. */
  admit(key: Request, given: Response, chosen: Response | undefined): Promise<Request | undefined>;
  /** Waits for the body, and says whether all of it is in memory. Rejects if it breaks off. */
  receive(response: Response): Promise<boolean>;
  /** Runs `commit` after the writes to this entry that are ahead of it. */
  inTurn(commit: () => Promise<boolean>): Promise<boolean>;
  /** For hooks: the stored response that this write replaces, or afterwards the one that it stored. */
  current?(key: Request): Promise<Response | undefined>;
  /** False if a newer answer or a logout came first. */
  put(storageKey: Request, response: Response): Promise<boolean>;
  /** The quota is full. */
  makeRoom(): Promise<unknown>;
  end?(): void;
}
