// Who made a request. Each user has a line of their own in a queue, stored under the queue's name
// with a suffix. So no other user's replay can see it, wait for it or fill it.
import { accounts, type User } from '@switchyard/core/internal';

/** The first user's line has no suffix, and so has what was queued before `setUser` was first called. */
export const suffixOf = (user: User | undefined): string =>
  user && user.id !== user.firstId ? `\0${user.id ?? 'nobody'}` : '';

// Workbox lets a queue's name be a number, which is another key than its text.
export const lineOf = (name: string, suffix: string): string => (suffix ? name + suffix : name);
export const queueNameOf = (line: string): string => line.split?.('\0')[0] ?? line;

/** The line of whoever is signed in now. */
export const currentLine = async (name: string): Promise<string> =>
  lineOf(name, suffixOf(await accounts.userOf?.()));

const originals = /* @__PURE__ */ new WeakMap<Request, Request | undefined>();

/** For a page's request that a hook may have built anew from the fetch event's `original`. */
export function markAsPageRequest(request: Request, original: Request | undefined): void {
  originals.set(request, original);
}

/** Whether a page has fetched this request. Only those, and their clones, have immutable headers. */
export function isPageRequest(request: Request): boolean {
  try {
    // No request has this header, so none is changed.
    request.headers.delete('x-switchyard-absent');
  } catch {
    return true;
  }
  return originals.has(request);
}

/** The suffix of the user who was signed in when a page made this request, or else of the current one. */
export async function makerOf(request: Request): Promise<string> {
  const original = originals.get(request) ?? (isPageRequest(request) ? request : undefined);
  return suffixOf(await accounts.userOf?.(original));
}
