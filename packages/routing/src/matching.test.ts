import { ExpressRoute, NavigationRoute, RegExpRoute, Route, Router } from '.';
import { urlRoute } from './urlRoute';

const handler = () => new Response();
const path = (pattern) => new ExpressRoute(pattern, handler);
const pages = (lists) => new NavigationRoute(handler, lists);
const part = (regExp, urlMatchProperty) => new RegExpRoute({ regExp, handler, urlMatchProperty });
const all = () => true;

function toRoute(capture, method) {
  if (typeof capture === 'string') return urlRoute(capture, handler, method);
  if (capture instanceof RegExp) return new RegExpRoute(capture, handler, method);
  return capture instanceof Route ? capture : new Route(capture, handler, method);
}

/** The place of the route that gets each URL, or `-`. */
function takers(captures, urls, method = 'GET') {
  const router = new Router();
  const routes = captures.map((capture) => toRoute(capture, method));
  for (const route of routes) router.registerRoute(route);
  const takerOf = (href) => {
    const url = new URL(href, location.href);
    const { route } = router.findMatchingRoute({ url, request: { method, mode: 'navigate' } });
    return route ? routes.indexOf(route) : '-';
  };
  return urls.split(' ').map(takerOf).join('');
}

describe('a route takes the other spellings of its URLs', () => {
  test.each([
    [[/\.(png|svg)$/], '/s.svg#icon /s.svg? /s.svg?#a /s%2Esvg /s.svg?a /page#s.svg', '0000--'],
    [[/\/\[id]/], '/[id] /%5bid%5D', '00'],
    [[/%5B/], '/%5B /%5b', '0-'],
    [[/\/a\/b/], '/a/b /a%2Fb /?to=%2Fa%2Fb', '0--'],
    [[/^https:\/\/cdn\.test\/a$/, /\/b$/], 'https://cdn.test/a#x https://cdn.test/b#x', '0-'],
    [[part(/^\/~a$/, 'pathname'), part(/^\?\[$/, 'search')], '/%7Ea /?%5B', '01'],
    [
      ['/a/[b]'],
      '/a/%5Bb%5D /a/[b]? /a/[b]#c /a/[b]/ /a/[b]/index.html /a%2F[b] /A/[b]',
      '00000--',
    ],
    [['/a/index.html?b=~'], '/a?b=%7E /a/?b=~ /a /a?b%3D~', '00--'],
    [['/'], '/index.html /?# /a', '00-'],
    [[path('/docs/')], '/docs /DOCS/ /docs/index.html /d%6Fcs /docs// /docsx', '0000--'],
    [[path('/docs/index.html')], '/docs /docs/ /docs/a', '00-'],
    [[path('/docs/{*rest}')], '/docs /docs/ /docs/a /docsx', '000-'],
    [[path('/docs/:id')], '/docs /docs/ /%64ocs/a/index.html /docs%2Fa', '--0-'],
    [[path('/\\[a\\]/:id'), path('/%5Bb%5D/:id')], '/%5Ba%5D/100% /[b]/1', '01'],
    [[pages({ denylist: [/^\/~admin/] })], '/%7Eadmin /other', '-0'],
    [[pages({ allowlist: [/^\/~app/, /%5B/] })], '/%7Eapp /%5B /other', '00-'],
  ])('%s on %s', (captures, urls, expected) => expect(takers(captures, urls)).toBe(expected));
});

describe('a pattern that names a fragment still sees it', () => {
  test.each([
    [[/\.svg#icon$/], '/s.svg#icon /s.svg#other /s.svg', '0--'],
    [[/^[^#]*$/], '/a /a#b', '0-'],
    [[part(/icon/, 'hash')], '/a#icon /icon', '0-'],
    [['/a#b'], '/a#b /%61#b /a#c /a', '00--'],
  ])('%s on %s', (captures, urls, expected) => expect(takers(captures, urls)).toBe(expected));
});

describe('the closer spelling wins', () => {
  test.each([
    [['/a', '/a/', '/a/index.html'], '/a /a/ /a/index.html /a/#b /a/index.html?', '01212'],
    [['/%7Ea', '/~a', '/~a?'], '/%7Ea /~a /~a? /%7ea', '0120'],
    [[/\.svg$/, /#icon$/], '/s.svg#icon /s.svg#other', '10'],
    [[/sprite/, /#icon$/], '/sprite.svg#icon', '0'],
    [[path('/docs/'), path('/docs')], '/docs /docs/', '10'],
    // A route for everything cannot have a page that an earlier route keeps from it.
    [[/\/account$/, all], '/account#top /%61ccount /account?', '000'],
    [['/account', /./], '/account#top /account/', '01'],
    [[path('/account/:id'), pages()], '/%61ccount/1 /account/1/index.html', '01'],
    [['/', ({ url }) => /^\/(index\.html)?$/.test(url.pathname)], '/ /index.html', '01'],
  ])('%s on %s', (captures, urls, expected) => expect(takers(captures, urls)).toBe(expected));
});

test('a write is not taken on a guess', () => {
  expect(takers(['/share'], '/share? /sh%61re /share/', 'POST')).toBe('00-');
});

test('parameters are the same in every spelling', () => {
  const paramsOf = (route, href) => ({ ...route.match({ url: new URL(href, location.href) }) });
  expect(paramsOf(path('/u/:id'), '/%75/a%2Fb%2525/index.html')).toEqual({ id: 'a/b%25' });
  expect(paramsOf(path('/:a-:b'), '/x%2Dy-z')).toEqual({ a: 'x-y', b: 'z' });
  expect(paramsOf(toRoute(/\/img\/(.*)$/), '/img/a.svg#icon')).toEqual({ 0: 'a.svg' });
});

test('a route that is put into the list by hand is found among indexed paths', () => {
  const router = new Router();
  const find = () =>
    router.findMatchingRoute({ url: new URL('/a', location), request: { method: 'GET' } }).route;
  const [first, second] = [toRoute(all), path('/a')];
  router.registerRoute(second);
  expect(find()).toBe(second);
  router.routes.get('GET').unshift(first);
  expect(find()).toBe(first);
});
