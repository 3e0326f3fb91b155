import { ignore } from './ignore';

/** Lets go of a body. An unread clone would buffer all of it and hold the connection open. */
export function discard(response: { body: ReadableStream | null | void } | undefined): void {
  // Not to be awaited: this settles only once the other clones are done too.
  response?.body?.cancel().catch(ignore);
}
