type Target = Pick<Request, 'url' | 'method' | 'mode'>;

export const isOwnOrigin = (url: string): boolean => url.startsWith(`${location.origin}/`);

export const isRead = ({ method }: Target): boolean => method === 'GET' || method === 'HEAD';

/** A `no-cors` request cannot carry the header, and only to this origin can it do without that mode. */
export const canTakeKey = (target: Target, headers: Headers, name: string): boolean =>
  !isRead(target) && !headers.has(name) && (target.mode !== 'no-cors' || isOwnOrigin(target.url));

export const modeForKey = ({ mode }: Target): RequestMode =>
  mode === 'navigate' ? 'same-origin' : mode === 'no-cors' ? 'cors' : mode;

/** The request with a new key in the header `name`, if it needs one. */
export function withKey(request: Request, name: string): Request {
  if (!canTakeKey(request, request.headers, name)) return request;
  const headers = new Headers(request.headers);
  headers.set(name, crypto.randomUUID());
  // Any option at all resets the referrer.
  const { referrer, referrerPolicy } = request;
  return new Request(request, { headers, mode: modeForKey(request), referrer, referrerPolicy });
}
