import { isEndless, receive } from '@switchyard/core/internal';
import type { ReleaseFile } from '../Manifest';
import type { FileAccess } from '../storage';
import { findMismatch } from './checkContent';
import { Failure, toFailure, type PrecacheFailureReason } from './failure';
import { isSignIn } from './isSignIn';
import type { StallWatch } from './StallWatch';

/** Waits for all of the network's answer, and throws if it is not the file. An error status passes. */
async function check(
  file: ReleaseFile,
  response: Response,
  watch: StallWatch,
  signal: AbortSignal,
): Promise<Response> {
  const { url } = file;
  const { status, redirected, url: finalURL } = response;
  const refuse = (reason: PrecacheFailureReason): never => {
    throw new Failure({ url, reason, status, finalURL });
  };
  const isOurs = (href: string): boolean => href.startsWith(`${location.origin}/`);
  watch.progress();
  if (isEndless(response)) refuse('refused');
  // It would pass another origin's content off as this one's.
  if (redirected && isOurs(url) && !isOurs(finalURL)) refuse('redirect');
  await receive(response, signal, Infinity, () => watch.progress());
  if (await isSignIn(url, response)) refuse('sign-in');
  const mismatch = status < 400 && status !== 206 && (await findMismatch(file, response));
  return mismatch ? refuse(mismatch) : response;
}

/** Fetches `source`, unless that is the answer already, and gives the whole, checked file. Rejects with a `Failure`. */
export function download(
  access: FileAccess,
  source: Request | Response,
  file: ReleaseFile,
  watch: StallWatch,
  stop?: AbortSignal,
): Promise<Response> {
  const fetchFile = async (signal: AbortSignal): Promise<Response> => {
    const response =
      source instanceof Response ? source : await access.fetch(new Request(source, { signal }));
    return check(file, response, watch, signal);
  };
  return watch.guard(file.url, fetchFile, stop).catch((error: unknown) => {
    throw toFailure(file.url, 'network', error);
  });
}
