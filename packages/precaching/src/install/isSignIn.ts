import { isHTML } from '@switchyard/core/internal';

const SIGN_IN = /\b((log|sign)[-_]?(in|on)|sso)\b/i;

/** The names under which a site's own page may turn up: its index, its home, the app, or in a language. */
const SAME_PAGE = /^(index|home|app|\w\w(-\w+)?)$/;

/**
 * Whether the request for `url` was sent to a sign-in page: by where it led, or by a password field
 * on a page that is not the one asked for. An ordinary page may have such a field too.
 */
export async function isSignIn(url: string, response: Response): Promise<boolean> {
  if (!response.redirected || !isHTML(response)) return false;
  const asked = new URL(url);
  const { pathname, search } = new URL(response.url);
  if (SIGN_IN.test(asked.pathname)) return false;
  if (SIGN_IN.test(pathname + search)) return true;
  const name = pathname.replace(/\/$/, '').replace(/.*\/|\..*/g, '');
  const leadsBack = /=(\/|%2F|http)/i.test(search);
  const isElsewhere = leadsBack || !(asked.pathname.includes(name) || SAME_PAGE.test(name));
  return isElsewhere && /<input[^>]+type=.?password/i.test(await response.clone().text());
}
