import { preloadOf } from '../preloadOf';
import { discard } from './discard';

/** The preload, for a route. A 401 is dropped: the browser asks for a password only on a fetch. */
export async function routedPreload(event: ExtendableEvent): Promise<Response | undefined> {
  const response = await preloadOf(event);
  if (response?.status !== 401) return response;
  discard(response);
}

/** The preload, where it stands in for the browser's own request: not one made for preloads alone. */
export async function usablePreload(event: ExtendableEvent): Promise<Response | undefined> {
  const response = await routedPreload(event);
  if (!/navigation-preload/i.test(response?.headers.get('vary') ?? '')) return response;
  discard(response);
}
