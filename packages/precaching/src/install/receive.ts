import { isEndless } from '@switchyard/core/internal';
import type { StrategyHandler } from '@switchyard/strategies';
import { findMismatch } from './checkContent';
import { Failure, type PrecacheFailureReason } from './failure';
import { plainCopy } from './plainCopy';
import type { StallWatch } from './StallWatch';

/** Turns the network's answer into what may be stored as the file at `url`, or throws why not. */
export async function receive(
  handler: StrategyHandler,
  { url, integrity }: { url: string; integrity: string | undefined },
  response: Response,
  watch: StallWatch,
  signal: AbortSignal,
): Promise<Response> {
  const refuse = (reason: PrecacheFailureReason): never => {
    throw new Failure({ url, reason, status: response.status });
  };
  watch.progress();
  if (isEndless(response)) refuse('refused');

  if (response.redirected) {
    // A copy would pass another origin's content off as this one's.
    if (new URL(url).origin === location.origin && new URL(response.url).origin !== location.origin)
      refuse('redirect');
    // The copy hides the redirect from a plugin that is there to keep a login page out.
    for (const hook of handler.iterateCallbacks('cacheWillUpdate')) {
      if (response.ok && !(await hook({ response: response.clone() }))) refuse('refused');
    }
  }

  const whole = response.status
    ? await plainCopy(url, response, signal, () => watch.progress())
    : response;
  const mismatch = whole.status < 400 && (await findMismatch(url, integrity, whole));
  return mismatch ? refuse(mismatch) : whole;
}
