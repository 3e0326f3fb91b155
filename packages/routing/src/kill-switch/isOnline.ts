import { settle } from '@switchyard/core/internal';

/** A server that has to start up first may take this long. */
const PATIENCE_MS = 10_000;

/** Whether the server of the page at `url` answers. `navigator.onLine` knows only of the device. */
export async function isOnline(url: string): Promise<boolean> {
  // Without the query, which may hold a token that works once.
  const { origin, pathname } = new URL(url);
  const response = await settle(
    () => fetch(origin + pathname, { method: 'HEAD', cache: 'no-store', redirect: 'manual' }),
    PATIENCE_MS,
  );
  // From 502 on, a gateway says that the site is down. 501 is from a server that has no HEAD.
  return !!response && response.status < 502;
}
