import { digest } from '@switchyard/core/internal';
import type { RuntimeExchange } from './RuntimeExchange';

/** The headers that `request` goes out with: those in `fetchOptions` replace its own. */
export const outgoingHeaders = ({ options }: RuntimeExchange, request: Request): Headers =>
  options.fetchOptions?.headers ? new Headers(options.fetchOptions.headers) : request.headers;

/** The request as the page made it. A URL given in its place has lost its credential and destination. */
export const asAsked = (exchange: RuntimeExchange, request: Request): Request =>
  request.url === exchange.request.url ? exchange.request : request;

/** A hash of whose an answer is, or `null` if it is anyone's. The first of `requests` with a credential counts. */
export async function ownerOf(
  exchange: RuntimeExchange,
  ...requests: Request[]
): Promise<string | null> {
  const given = await exchange.identity;
  const credential = requests
    .map((request) => outgoingHeaders(exchange, request).get('authorization'))
    .find((each) => each !== null);
  // An empty identity must not make one user of all who have a credential.
  const identity = given || given === 0 ? given : credential;
  return identity === undefined || given === false
    ? null
    : digest(256, new TextEncoder().encode(JSON.stringify(identity)));
}
