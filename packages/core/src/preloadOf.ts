import { isWebKit } from './internal/isWebKit';

/** For a preload that is on its way to the worker as the worker answers. */
const GRACE_MS = 250;

/**
 * `event.preloadResponse`, made safe to wait for: it rejects for an error response, and gives
 * nothing once the browser has cancelled the preload.
 */
export async function preloadOf(event: ExtendableEvent): Promise<Response | undefined> {
  // eslint-disable-next-line switchyard/within-floor -- It is used only where it is there.
  const { preloadResponse, handled } = event as FetchEvent;
  const response = await new Promise<Response | undefined>((resolve, reject) => {
    Promise.resolve(preloadResponse).then(resolve, reject);
    // WebKit cancels it when the worker answers, and then never settles it.
    if (handled && isWebKit()) {
      handled.then(() => setTimeout(resolve, GRACE_MS), reject);
    }
  });
  if (response?.type === 'error') throw new TypeError();
  return response;
}
