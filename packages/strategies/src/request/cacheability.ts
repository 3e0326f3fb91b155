// Which responses may be stored, and which stored ones may be served. These checks change nothing,
// and the precache uses them too.
import { isEndless, isHTML, isPage, meetsIntegrity, varyNames } from '@switchyard/core/internal';

/** Neither an error, a redirect, a "not modified" nor a part. */
const isAnswer = ({ status, type }: Response): boolean =>
  status ? status !== 206 && (status < 300 || status > 399) : type === 'opaque';

/** Whether `response`, fetched with `sent`, is all of an answer. No plugin overrides this. */
export const isComplete = (response: Response, sent: Request): boolean =>
  isAnswer(response) &&
  !isEndless(response) &&
  sent.method !== 'HEAD' &&
  // An opaque response hides whether it is a part.
  (response.status > 0 || !sent.headers.has('range'));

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

/** A web worker takes its location from its script's response, which keeps the query and fragment that it was fetched with. */
export const needsOwnURL = ({ destination, url }: Request, response: Response): boolean =>
  destination.endsWith('worker') && response.url !== url && !response.redirected;

/**
 * Whether the server would give `request` another representation than this precached page. The
 * headers that the browser sets by itself differ from the install's, and select nothing of a build.
 */
export function selectsAnother(request: Request, page: Response): boolean {
  if (request.mode === 'navigate' || !isHTML(page)) return false;
  const { headers } = request;
  const accept = headers.get('accept') ?? '';
  const selects = (name: string): boolean =>
    name === 'accept'
      ? /json|xml|text\//.test(accept) && !/html|\*\/\*/.test(accept)
      : !/^(accept-|sec-|origin$|user-agent$|\*)/.test(name) && headers.has(name);
  return varyNames(page).some(selects);
}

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
