import { Strategy } from './Strategy';

/** The stock strategies that ask the network. */
export abstract class NetworkStrategy extends Strategy {
  /**
   * An `EventSource` is left to the browser, unless a hook or option would have had a part in it.
   * Chromium activates no new worker while the old one passes a stream on.
   */
  declines(request: Request): boolean {
    return (
      request.headers.get('accept') === 'text/event-stream' &&
      // A subclass of a stock strategy may do anything.
      Object.getPrototypeOf(this.constructor) === NetworkStrategy &&
      !this.fetchOptions &&
      this.plugins.every((plugin) =>
        [
          'handlerWillStart',
          'requestWillFetch',
          'fetchDidFail',
          'fetchDidSucceed',
          'handlerWillRespond',
          'handlerDidError',
          'handlerDidRespond',
          'handlerDidComplete',
        ].every((hook) => !(hook in plugin)),
      )
    );
  }
}
