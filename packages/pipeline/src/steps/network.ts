import { assert } from '@switchyard/core';
import { discard } from '@switchyard/core/internal';
import type { Answer } from '../Network';
import type { Running } from '../Context';
import { takeCopy } from '../findCopy';
import { stockStep, type Step } from '../Step';
import { assertMilliseconds } from './wait';

export interface FromNetworkOptions {
  /** Gives no response after this many milliseconds. The fetch runs on, for later steps to use. */
  timeout?: number | undefined;
  /** The statuses that yield to a later `fromCache()` and lose a race. The default is every 5xx. */
  fallbackStatuses?: readonly number[] | undefined;
}

/** Gives the context what `pending` brings in time. */
async function take(
  context: Running,
  pending: Promise<Answer | undefined>,
  { timeout, fallbackStatuses }: FromNetworkOptions = {},
): Promise<void> {
  let timer: number | undefined;
  const late = new Promise<null>((resolve) => {
    if (timeout) timer = setTimeout(resolve, timeout, null);
  });
  const outcome = pending.catch(() => null);
  const answer = await Promise.race([outcome, late]);
  clearTimeout(timer);
  if (answer) {
    const { status } = answer.response;
    const isLastResort = fallbackStatuses?.includes(status) ?? status >= 500;
    context.answer = { ...answer, isLastResort };
  } else if (answer === null) {
    context.hasFailed = true;
    const released = outcome.then((unwanted) => discard(unwanted?.response));
    // A write is seen through to its end, and so to a queueing plugin. A hung read holds up nothing.
    if (context.request.method !== 'GET') void context.run.requestContext.waitUntil(released);
  }
}

/** The network's answer, or the navigation preload. A failure or timeout gives no response. */
export function fromNetwork(options: FromNetworkOptions = {}): Step {
  assert(
    options && typeof options === 'object' && Array.isArray(options.fallbackStatuses ?? []),
    'invalid-option',
    __DEV__ && 'fromNetwork: pass {timeout: milliseconds, fallbackStatuses: [...]}, or nothing.',
    { option: 'options' },
  );
  assertMilliseconds(options.timeout ?? 0, 'timeout');
  return stockStep({
    kind: 'request',
    async run(context) {
      const { request, missed, run } = context;
      run.network.allowRetry(request);
      // Who would have taken a stored copy can take another request's answer.
      const share = !!missed && run.written.length > 0;
      await take(context, run.network.fetch(request, share), options);
      // If the network failed, a plugin may now pass the copy that it made a miss.
      if (missed && run.requestContext.hooks.has('hasLastResort'))
        await takeCopy(context, undefined, missed);
    },
  });
}

/** The navigation preload. Gives no response if there is none, or if it failed. */
export const fromPreload = (): Step =>
  stockStep({ kind: 'request', run: (context) => take(context, context.run.network.preload()) });
