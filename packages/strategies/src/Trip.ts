import type { Strategy } from './Strategy';
import type { StrategyHandler } from './StrategyHandler';

/** What the network and storage code know about one request's way through a strategy. */
export interface Trip {
  handler: StrategyHandler;
  strategy: Strategy;
  /** The `cacheEpoch` in which the request began. */
  epoch: number;
  /** Whose request it is by the `partition` option, asked when the request began. */
  identity: Promise<unknown>;
  /** Of two answers, the one with the higher ticket was asked for later and so is the newer. */
  ticket: number;
  /** The request that last went to the network, as the plugins left it. */
  sent?: Request;
  /** The answer came from another request's fetch, and that request stores it. */
  joined?: boolean;
  /** Stops keeping the event open. */
  release: () => void;
}

let tickets = 0;

export const nextTicket = (): number => ++tickets;

/** The headers that `request` goes out with: those in `fetchOptions` replace its own. */
export const outgoingHeaders = ({ strategy }: Trip, request: Request): Headers =>
  strategy.fetchOptions?.headers ? new Headers(strategy.fetchOptions.headers) : request.headers;
