// Which responses may be stored, and which stored ones may be served.
import { isEndless, meetsIntegrity } from '@switchyard/core/internal';

/** Neither an error, a redirect, a "not modified" nor a part. */
const isAnswer = ({ status, type }: Response): boolean =>
  status ? status !== 206 && (status < 300 || status > 399) : type === 'opaque';

/** Whether `response`, fetched with `sent`, can stand in for a later answer. No plugin overrides this. */
export function isReplayable(response: Response, sent: Request): boolean {
  return (
    isAnswer(response) &&
    !response.redirected &&
    !isEndless(response) &&
    !response.headers.get('vary')?.includes('*') &&
    sent.method !== 'HEAD' &&
    // An opaque response hides whether it is a part.
    (response.status > 0 || !sent.headers.has('range'))
  );
}

/** The Fetch standard's checks on a worker's response. Failing one is a network error for the page. */
export async function isAcceptable(
  response: Response,
  { mode, redirect }: Request,
  integrity: string,
): Promise<boolean> {
  return (
    isAnswer(response) &&
    (response.type !== 'opaque' || mode === 'no-cors') &&
    (response.type !== 'cors' || mode !== 'same-origin') &&
    (!response.redirected || redirect === 'follow') &&
    (!integrity || (await meetsIntegrity(response, integrity)) !== false)
  );
}
