import type { Sent } from '@switchyard/strategies/internal';

/** A response, and what the cache steps must know of where it came from. */
export interface Answer {
  response: Response;
  /** It is a new answer to this very request, and no other request is about to store it. */
  isStorable?: boolean | undefined;
  /** What was sent for it. */
  sent?: Sent | undefined;
  /** It came from a cache, where it was looked up with this request. */
  copyOf?: Request | undefined;
  /** One of the app's own steps gave it. */
  isAppMade?: boolean | undefined;
  /** The server is failing: a stored copy or another branch's answer is better. */
  isLastResort?: boolean | undefined;
}
