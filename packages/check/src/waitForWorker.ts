import { CheckError, messageOf } from './CheckError';
import type { PageLike, WaitOptions } from './types';
import { until, within } from './until';

/** Runs in the page. */
async function workerState(): Promise<string> {
  const registration = await navigator.serviceWorker?.getRegistration();
  if (!registration) return 'no worker is registered for this page, or its install failed';
  if (registration.installing) return 'the worker is still installing';
  return registration.active?.state === 'activated' ? 'active' : 'the worker is not active yet';
}

/** Runs in the page. */
async function installUpdate(): Promise<boolean> {
  const registration = await navigator.serviceWorker.getRegistration();
  if (!registration) throw new Error('no worker is registered for this page');
  const before = registration.active;
  await registration.update();
  const worker = registration.installing ?? registration.waiting;
  if (!worker) return registration.active !== before;
  while (worker.state === 'installing') {
    await new Promise((resolve) => worker.addEventListener('statechange', resolve, { once: true }));
  }
  if (worker.state === 'redundant') throw new Error('its install failed');
  return true;
}

/** Waits until the page's worker is active. It controls the page from the next load on. */
export async function waitForWorker(
  page: PageLike,
  { timeoutSeconds = 30 }: WaitOptions = {},
): Promise<void> {
  let state: unknown;
  const isActive = await until(async () => {
    // A page may reload while its worker takes over.
    state = await page.evaluate(`(${workerState.toString()})()`).catch(messageOf);
    return state === 'active';
  }, timeoutSeconds * 1000);
  if (!isActive) {
    throw new CheckError(
      `No active worker after ${timeoutSeconds} s: ${state}. Run switchyard check to find the cause, or allow more time with timeoutSeconds.`,
    );
  }
}

/**
 * Has the browser look for a new worker, and waits until it is installed. Gives `false` if there is
 * none. Unless the new worker skips waiting, it takes over once the site's tabs have closed.
 */
export async function waitForUpdate(
  page: PageLike,
  { timeoutSeconds = 30 }: WaitOptions = {},
): Promise<boolean> {
  const update = page.evaluate(`(${installUpdate.toString()})()`).catch((error: unknown) => {
    throw new CheckError(`The worker was not updated: ${messageOf(error)}`);
  });
  const found = await within(timeoutSeconds * 1000, update);
  if (found === undefined) {
    throw new CheckError(
      `The new worker was still installing after ${timeoutSeconds} s. Allow more time with timeoutSeconds.`,
    );
  }
  return found === true;
}
