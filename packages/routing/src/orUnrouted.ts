import { normalURL } from '@switchyard/core/internal';

function redirectsTo(url: URL, { headers }: Response): boolean {
  const location = headers.get('location');
  return !!location && normalURL(new URL(location, url).href) === normalURL(url.href);
}

/**
 * The answer of a route that took `url` on a guess, or else `unrouted`'s. The route's handler may know
 * only the URL that it names, or be there to redirect to this one.
 */
export const orUnrouted = (
  answer: Promise<Response>,
  url: URL,
  unrouted: () => Promise<Response>,
): Promise<Response> => answer.then((own) => (redirectsTo(url, own) ? unrouted() : own), unrouted);
