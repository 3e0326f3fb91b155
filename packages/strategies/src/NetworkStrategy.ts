import { isStock } from './isStock';
import { Strategy } from './Strategy';

/** The hooks that have a part in a response which is not stored. */
const REQUEST_HOOKS = [
  'handlerWillStart',
  'requestWillFetch',
  'fetchDidFail',
  'fetchDidSucceed',
  'handlerWillRespond',
  'handlerDidError',
  'handlerDidRespond',
  'handlerDidComplete',
] as const;

/** The stock strategies that ask the network. */
export abstract class NetworkStrategy extends Strategy {
  /**
   * An `EventSource` is left to the browser, unless a hook or option would have had a part in it.
   * Chromium activates no new worker while the old one passes a stream on.
   */
  declines(request: Request): boolean {
    return (
      request.headers.get('accept') === 'text/event-stream' &&
      isStock(this, NetworkStrategy) &&
      !this.fetchOptions &&
      !this.plugins.some((plugin) => REQUEST_HOOKS.some((hook) => plugin[hook]))
    );
  }
}
