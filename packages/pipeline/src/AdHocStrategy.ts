import { Strategy, type StrategyHandler, type StrategyOptions } from '@switchyard/strategies';

type Handle = (handler: StrategyHandler) => Promise<Response | undefined>;

/** A strategy for one request: the way to a `StrategyHandler`, its hooks and its guarantees. */
export class AdHocStrategy extends Strategy {
  #handle: Handle | undefined;

  constructor(options: StrategyOptions, handle?: Handle) {
    super(options);
    this.#handle = handle;
  }

  protected async _handle(_: Request, handler: StrategyHandler): Promise<Response | undefined> {
    return this.#handle?.(handler);
  }
}
