import { cookieName, html, sessionCookie, userOf } from './support';

/** Paths that give nothing away. */
export const SIGN_IN = '/gate/7';
export const CALLBACK = '/back';

/**
 * Makes `site` a proxy that passes signed-in visitors on to `backend`. It sends others to its own
 * sign-in page (`own`) or to one on another origin (`other`), or answers 401 with a link to it.
 * Each sign-in has a state cookie and a code that works once, as real ones do.
 */
export function putProxyInFront(site, backend, mode) {
  const proxy = { trouble: undefined };
  const codes = new Set();
  let states = 0;
  const redirect = (location, headers) => ({ status: 302, headers: { location, ...headers } });

  async function handle(request) {
    const { path, query, url, headers } = request;
    const stateCookie = `state${cookieName(request)}x`;
    if (path === SIGN_IN) {
      query.set('code', `code${request.hit}`);
      codes.add(query.get('code'));
      return html(`<h1>Sign in</h1><a href="${site.origin}${CALLBACK}?${query}">Go</a>`);
    }
    if (path === CALLBACK) {
      const hasState = headers.cookie?.split('; ').includes(`${stateCookie}=${query.get('state')}`);
      if (!codes.delete(query.get('code')) || !hasState)
        return { ...html('<h1>Bad state</h1>'), status: 400 };
      return redirect(query.get('to'), sessionCookie(request, 'ann'));
    }
    if (path === '/logout') return { headers: sessionCookie(request, '') };
    if (proxy.trouble) return proxy.trouble(request);
    if (userOf(request) === 'guest') {
      // Only a page starts a sign-in.
      const state = headers.accept?.includes('text/html') && {
        'set-cookie': `${stateCookie}=${++states}; Path=/`,
      };
      const link = `${mode === 'other' ? site.otherOrigin : ''}${SIGN_IN}?${new URLSearchParams({ to: url, state: states })}`;
      if (mode !== 401) return redirect(link, state);
      return { ...html(`<h1>Sign in</h1><a href="${link}">Go</a>`, state), status: 401 };
    }
    const response = await fetch(backend.origin + url, { redirect: 'manual' });
    const passed = [...response.headers].filter(([name]) => /^(content-type|location)$/.test(name));
    return {
      status: response.status,
      headers: Object.fromEntries(passed),
      body: await response.text(),
    };
  }

  for (const path of ['/', '*']) site.route(path, handle);
  site.route('/session', (request) => ({ headers: sessionCookie(request, 'ann') }));
  return proxy;
}

export const titleOf = (tab) => tab.evaluate(() => document.querySelector('h1')?.textContent);

/** Follows the sign-in page's links, to the callback and on. */
export async function signIn(site) {
  for (let step = 0; step < 2 && (await titleOf(site)) === 'Sign in'; step++)
    await site.goto(await site.evaluate(() => document.querySelector('a').href));
}
