import { logger } from '@switchyard/core';
import { NavigationRoute, RegExpRoute, Route, Router } from '.';
import { urlRoute } from './urlRoute';

const handler = () => new Response();
const regExp = (regExp, urlMatchProperty) => new RegExpRoute({ regExp, handler, urlMatchProperty });
const pages = (lists) => new NavigationRoute(handler, lists);

function warnings(route) {
  const warn = jest.spyOn(logger, 'warn').mockImplementation(() => {});
  new Router().registerRoute(route);
  const texts = warn.mock.calls.map(([text]) => text);
  warn.mockRestore();
  return texts;
}

test.each([
  ['tested on the whole URL', regExp(/^\/api\//)],
  ['tested on the whole URL', regExp(/^\/(a|b)\//, 'href')],
  ['tested on the whole URL', regExp(/^cdn\.test/)],
  ['tested on the path', regExp(/^https:/, 'pathname')],
  ['write %C3%A9', regExp(/\/café\//)],
  ['write %20', regExp(/\/my files\//)],
  ['one exact URL', urlRoute('/users/:id', handler)],
  ['one exact URL', urlRoute('/api/*', handler)],
  ['one exact URL', urlRoute('*.png', handler)],
  ['not an http', urlRoute('localhost:3000/a', handler)],
  ['empty "allowlist"', pages({ allowlist: [] })],
  ['tested on the path', pages({ denylist: [/^\/a/, /^https:\/\/site\.test\/admin/] })],
  ['async matcher', new Route(async () => true, handler)],
])('a route that can match nothing is warned of: %s', (text, route) => {
  expect(warnings(route)).toEqual([expect.stringContaining(text)]);
});

test('a route that can match is not', () => {
  const routes = [
    ...[/\/api\//, /^https:/, /^HTTP/i, /^\/a|\.png$/, /^\/?.*a/, /^.*\/a/, /^\w+:/, /^(\/|h)/],
    ...[/caf(é|%C3%A9)/, /[^ é]+/, /a ?b/, /^[/h]/, /\(|é/],
  ].map((each) => regExp(each));
  routes.push(
    regExp(/^\/api\//, 'pathname'),
    regExp(/^cdn\./, 'hostname'),
    urlRoute('https://cdn.test:8443/a?b=/:c*', handler),
    pages({ allowlist: [/^\/app/, /./], denylist: [/\.\w+$/] }),
    pages(),
  );
  expect(routes.flatMap(warnings)).toEqual([]);
});
