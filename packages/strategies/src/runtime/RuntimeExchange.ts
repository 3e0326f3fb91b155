import type { Background } from '../gate/Background';
import type { Exchange, GateOptions } from '../gate/Exchange';
import type { Hooks } from '../gate/Hooks';

type Identity = string | number | null | undefined;

/**
 * Whose a request is. A stored response is served to the same identity alone. With no identity it
 * is the `Authorization` header; `false` shares responses among all.
 */
export type Partition =
  | false
  | string
  | ((options: { request: Request; event: ExtendableEvent }) => Identity | Promise<Identity>);

export interface RuntimeOptions extends GateOptions {
  partition?: Partition | undefined;
}

/** An exchange with the runtime caches, as strategies and pipelines make them. */
export interface RuntimeExchange extends Exchange {
  readonly event: ExtendableEvent;
  readonly options: RuntimeOptions;
  readonly hooks: Hooks;
  readonly background: Background;
  /** Whose request it is by the `partition` option, asked when it began. */
  readonly identity: Promise<Identity | false>;
  /** The `cacheEpoch` in which it began. */
  readonly epoch: number;
  /** Its place among the requests and fetches of this run of the worker. */
  readonly ticket: number;
}
