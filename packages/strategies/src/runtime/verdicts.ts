// What a network's answer means for a runtime cache.
import { isHTML, isPage, varyNames } from '@switchyard/core/internal';
import { isComplete } from '../gate/rules';

/** Whether `response` can stand in for a later answer. A redirect that led to HTML may be a sign-in. */
export const isReplayable = (response: Response, sent: Request): boolean =>
  isComplete(response, sent) &&
  !(response.redirected && isHTML(response)) &&
  !varyNames(response).includes('*');

/** A page where the request wants a file: a server's answer to every URL that it does not know. */
export const isWrongFile = async ({ destination }: Request, response: Response): Promise<boolean> =>
  /script|style|work|image|font/.test(destination) && isPage(response);

/** Whether an answer that is not stored shows that the stored copy is no longer what its URL gives. */
export function outdatesCopy({ status, type, redirected }: Response): boolean {
  const isRedirect = type === 'opaqueredirect' || (redirected && status < 500 && status !== 206);
  return isRedirect || status === 404 || status === 410;
}
