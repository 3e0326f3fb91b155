import { LONGEST_PAUSE_MS } from './limits';
import type { ReplayVerdict } from './types';

export const isRedirect = ({ redirected, type }: Response): boolean =>
  redirected || type === 'opaqueredirect';

export function defaultVerdict(response: Response): ReplayVerdict {
  const { status } = response;
  if (status >= 500 || [408, 425, 429].includes(status)) return 'retry';
  // A login page answers 200 as well.
  if (isRedirect(response)) return 'refused';
  // Nothing more can ever be learnt of a `no-cors` request than that it was answered.
  return response.ok || response.type === 'opaque' ? 'accepted' : 'refused';
}

/** Doubles with each failure. Up to a quarter more keeps a site's visitors from returning all at once. */
export const pauseMs = (first: number, earlierFailures: number): number =>
  Math.min(first * 2 ** earlierFailures, LONGEST_PAUSE_MS) * (1 + Math.random() / 4);
