import type { Handler, RouteHandler } from '@switchyard/core';
import { ExpressRoute, RegExpRoute, registerRoute, type PathParams } from '@switchyard/routing';
import { CacheFirst } from '@switchyard/strategies';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `is<Wanted>()(value, true)` compiles only if `value` has exactly that type. */
declare function is<Wanted>(): <Given>(value: Given, same: Same<Given, Wanted>) => Response;

new ExpressRoute('/u/:id', ({ params }) => is<{ id: string }>()(params, true));
new ExpressRoute({ path: '/u/:id', handler: ({ params }) => is<{ id: string }>()(params, true) });
new ExpressRoute('/u{/:id}', ({ params }) => is<{ id?: string }>()(params, true));
new ExpressRoute('/f/*rest', ({ params }) => is<{ rest: string[] }>()(params, true));
new ExpressRoute('/f{/*rest}', ({ params }) => is<{ rest?: string[] }>()(params, true));
new ExpressRoute('/:a-:b{.:ext}', ({ params }) =>
  is<{ a: string; b: string; ext?: string }>()(params, true),
);
new ExpressRoute('https://host:8080/:x', ({ params }) => is<{ x: string }>()(params, true));
new ExpressRoute('http://[fe80::abcd]:8080/:x', ({ params }) => is<{ x: string }>()(params, true));
new ExpressRoute('/a\\:b/:"c d"', ({ params }) => is<{ 'c d': string }>()(params, true));
new ExpressRoute('/:a|:b$c', ({ params }) => is<{ a: string; b$c: string }>()(params, true));
new ExpressRoute('/:größe', ({ params }) => is<{ größe: string }>()(params, true));
new RegExpRoute(/(\d+)/, ({ params }) => is<string[]>()(params, true));
registerRoute(
  ({ url }) => url.search !== '' && { query: url.search },
  ({ params }) => is<{ query: string }>()(params, true),
);

declare const anyPath: PathParams<string>;
is<Partial<Record<string, string | string[]>>>()(anyPath, true);

declare const forAnyRoute: RouteHandler;
declare const forFiles: Handler<{ file: string }>;
registerRoute(new ExpressRoute('/u/:id', new CacheFirst()));
registerRoute(new ExpressRoute('/u/:id', forAnyRoute));
registerRoute(new ExpressRoute('/f/:file', forFiles));
// @ts-expect-error This path gives no `file`.
new ExpressRoute('/u/:id', forFiles);

// @ts-expect-error The path has no such parameter.
new ExpressRoute('/u/:id', ({ params }) => new Response(params.name));
// @ts-expect-error `is` can fail.
new ExpressRoute('/u/:id', ({ params }) => is<{ id?: string }>()(params, true));
