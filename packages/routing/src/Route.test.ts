import { ExpressRoute, NavigationRoute, RegExpRoute } from '.';

const handler = () => new Response();
const match = (route, href, mode = 'navigate') =>
  route.match({ url: new URL(href, location.href), request: { mode } }) || null;

describe('RegExpRoute', () => {
  test.each([
    [/\/(\w+)\.(css)$/, undefined, '/a.css', ['a', 'css']],
    [/\.css$/, undefined, 'https://cdn.test/a.css', null],
    [/^https:\/\/cdn\.test\/(.*)/, undefined, 'https://cdn.test/a.css', ['a.css']],
    [/^\/a$/, 'pathname', 'https://cdn.test/a?b', []],
    [/cdn/, 'origin', '/cdn', null],
    [/cdn/, 'href', 'https://cdn.test/', []],
    [/css/g, undefined, '/a.css', []],
    [/https/y, undefined, '/', []],
  ])('%s on %s of %s gives %j, every time', (regExp, urlMatchProperty, href, expected) => {
    const named = new RegExpRoute({ regExp, handler, urlMatchProperty });
    const positional = new RegExpRoute(regExp, handler, 'GET', { urlMatchProperty });
    expect([named, named, positional].map((route) => match(route, href))).toEqual([
      expected,
      expected,
      expected,
    ]);
  });

  test.each([
    [{ regExp: '/a', handler }],
    [{ regExp: /a/, handler, urlMatchProperty: 'path' }],
    [{ regExp: /a/, handler, urlMatchProperty: 'searchParams' }],
  ])('refuses %j', (options) => expect(() => new RegExpRoute(options)).toThrow('invalid-match'));
});

describe('NavigationRoute', () => {
  const route = new NavigationRoute(handler, { allowlist: [/^\/app/g], denylist: [/\?raw/g] });

  test.each([
    ['/app/a', 'navigate', true],
    ['/app/a', 'cors', null],
    ['/app/a?raw', 'navigate', null],
    ['/other', 'navigate', null],
  ])('%s in mode %s gives %s, every time', (href, mode, expected) => {
    expect([match(route, href, mode), match(route, href, mode)]).toEqual([expected, expected]);
  });

  test('refuses a list of strings', () => {
    expect(() => new NavigationRoute(handler, { denylist: ['/admin'] })).toThrow('invalid-match');
  });
});

describe('ExpressRoute', () => {
  test.each([
    ['/u/:id', '/U/a%20b/?q', { id: 'a b' }],
    ['/u/:id', '/u/%E0%A4%A', { id: '%E0%A4%A' }],
    ['/u/:id', '/u/a%2Fb%2525', { id: 'a/b%25' }],
    ['/u/:id', 'https://other.test/u/1', null],
    ['/u{/:id}', '/u', {}],
    ['/files/*path', '/files/a/é', { path: ['a', 'é'] }],
    ['/café menu', '/caf%c3%a9%20menu', {}],
    ['https://other.test:8443/:x', 'https://other.test:8443/a', { x: 'a' }],
    ['https://other.test:8443/:x', 'https://other.test/a', null],
    ['https://Bücher.test:443/:x', 'https://bücher.test/a', { x: 'a' }],
    ['http://[::1]:81', 'http://[::1]:81/', {}],
  ])('%s on %s gives %j', (path, href, expected) => {
    expect(match(new ExpressRoute(path, handler), href)).toEqual(expected);
  });

  test.each([
    ['/*', '/{*rest}'],
    ['/a/(.*)', '/a/{*rest}'],
    ['/u/:id?', '/u{/:id}'],
    ['/u/:id(\\d+)', '/u/:id'],
    ['/f/:path*', '/f{/*path}'],
    ['/f/:path+', '/f/*path'],
    ['*', '/{*rest}'],
    ['https://other.test/a/*', 'https://other.test/a/{*rest}'],
  ])('%s throws with the spelling %s, which works', (path, use) => {
    expect(() => new ExpressRoute(path, handler)).toThrow(
      expect.objectContaining({ code: 'invalid-path', details: { path, use } }),
    );
    expect(new ExpressRoute(use, handler).method).toBe('GET');
  });

  test.each(['u/:id', '', '/a?b=1', 'https://*.test/a', 'https://:host/a', undefined, /a/])(
    'refuses %s',
    (path) => {
      expect(() => new ExpressRoute(path, handler)).toThrow('invalid-path');
    },
  );
});
