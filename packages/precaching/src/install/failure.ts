import { SwitchyardError } from '@switchyard/core';

export type PrecacheFailureReason =
  | 'network'
  | 'stalled'
  | 'status'
  | 'redirect'
  | 'sign-in'
  | 'content-type'
  | 'integrity'
  | 'stale'
  | 'superseded'
  | 'cut-off'
  | 'mismatch'
  | 'refused'
  | 'storage'
  | 'quota';

export type FailureDetails = {
  url: string;
  reason: PrecacheFailureReason;
  status?: number | undefined;
  /** The pause that `Retry-After` asks for. */
  retryAfterMs?: number | undefined;
  /** The answer forbids caching, so it is not the HTTP cache's. */
  isUncached?: boolean | undefined;
  /** Where a redirect led. */
  finalURL?: string | undefined;
  cause?: string | undefined;
};

function explain({ reason, status, finalURL }: FailureDetails): string {
  return {
    network: 'the request failed or its body broke off. The next update check tries again.',
    stalled: 'nothing arrived for stallSeconds. Raise that option if the server is this slow.',
    status: `the server answered ${status}. Deploy the file, or mark its entry optional.`,
    redirect: 'it redirects to another origin. List the final URL.',
    'sign-in': `it leads to a sign-in page, ${finalURL}. The next update after signing in installs it.`,
    'content-type':
      'the answer is another kind of file, as after a new deploy. If it is meant to be, give the entry a revision.',
    integrity: 'its content does not meet its integrity value, as after a new deploy.',
    stale: "the server still gives an earlier release's file. The next update check tries again.",
    superseded:
      'the server has gone on to another release, or is not serving the site. The next update check tries again.',
    'cut-off':
      'it is shorter than the file that was built, and ends in the middle. Upload it again.',
    mismatch:
      'it differs from the file that was built. Unless verifying is strict, the next update check may accept it.',
    refused:
      'a plugin refused it, or it is not a whole response. Check the cacheWillUpdate hooks of the precache.',
    storage: 'the cache could not be written. The next update check tries again.',
    quota: 'the storage quota is full. Precache less, for example with a budget.',
  }[reason];
}

/** Why one file could not be precached. */
export class Failure extends SwitchyardError {
  declare readonly details: FailureDetails;

  constructor(details: FailureDetails) {
    super(
      'bad-precaching-response',
      details,
      __DEV__ && `${details.url} was not precached: ${explain(details)} ${details.cause ?? ''}`,
    );
  }
}

export const toFailure = (url: string, reason: PrecacheFailureReason, error: unknown): Failure =>
  error instanceof Failure ? error : new Failure({ url, reason, cause: String(error) });

/** Whether the same request could well succeed a little later. */
export function isRetryable({ details }: Failure): boolean {
  const { reason, status = 0 } = details ?? {};
  return (
    ['network', 'stalled', 'storage'].includes(reason) ||
    (reason === 'status' && ([206, 408, 429].includes(status) || status >= 500))
  );
}
