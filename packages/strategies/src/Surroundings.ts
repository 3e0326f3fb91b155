import type { Fetched } from './gate/Exchange';
import type { RuntimeExchange } from './runtime/RuntimeExchange';

/** What a strategy is given when it is one step in answering a request, as in a pipeline. */
export interface Surroundings {
  exchange: RuntimeExchange;
  /** Gives the answer to `request`. It may have one already, and then need not call `send`. */
  fetch(
    request: Request,
    send: () => Promise<Fetched>,
    exchange: RuntimeExchange,
  ): Promise<Fetched>;
  /** Told of each stored copy that the strategy finds. */
  found(key: Request, copy: Response): void;
  /** Told what the strategy chose, and what that had become once the plugins had seen it. */
  answered(chosen: Response | undefined, final: Response): void;
}
