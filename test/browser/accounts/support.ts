import { bundle } from '../../rig';

export const html = (body, headers = {}) => ({
  headers: { 'content-type': 'text/html', ...headers },
  body: `<!doctype html><link rel="icon" href="data:,"><body>${body}`,
});

/** Cookies ignore the port, so each site has a cookie of its own name. */
export const cookieName = ({ headers }) => `user${headers.host.split(':')[1]}`;

export const userOf = (request) =>
  new RegExp(`${cookieName(request)}=(\\w+)`).exec(request.headers.cookie ?? '')?.[1] ?? 'guest';

export const sessionCookie = (request, user) => ({
  'set-cookie': `${cookieName(request)}=${user}; Path=/; HttpOnly${user ? '' : '; Max-Age=0'}`,
});

let library;

/** A script that puts `@switchyard/window` on the page's global object. */
export const windowScript = () =>
  (library ??= bundle(
    `import * as library from '@switchyard/window'; Object.assign(self, library);`,
  ));
