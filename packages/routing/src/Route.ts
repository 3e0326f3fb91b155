import {
  assert,
  type Handler,
  type RouteHandler,
  type RouteMatchCallback,
  type RouteParams,
} from '@switchyard/core';
import { toMethod, type HTTPMethod, type MethodName } from './methods';
import type { RouteDescription } from './RouteDescription';

/** The `params` that a handler gets when its matcher returns `Result`. */
export type ParamsOf<Result> = unknown extends Result
  ? RouteParams
  : [Exclude<Result, boolean | null | undefined>] extends [never]
    ? RouteParams
    : | Exclude<Result, boolean | null | undefined | '' | 0>
      | (true extends Result ? undefined : never);

export interface RouteOptions<Result = unknown> {
  match: RouteMatchCallback<Result>;
  handler: NoInfer<RouteHandler<ParamsOf<Result>>>;
  method?: MethodName | undefined;
}

/** Narrows a router's lists of routes down. */
export interface RouteIndex {
  /** Those of `routes` that could match `url`, in order. */
  lookUp(routes: readonly Route[], url: URL): readonly Route[];
  /** Says that `routes` has changed. */
  forget(routes: readonly Route[]): void;
}

/** Pairs a test for requests with the handler that answers them. */
export class Route<Result = unknown> {
  // Declared only: a field would hide what a subclass has on its prototype.
  declare match: RouteMatchCallback<Result>;
  declare handler: Handler;
  declare method: HTTPMethod;
  declare catchHandler?: Handler;
  /** Absent where only calling `match` can tell. Ignored once `match` has been replaced. */
  declare description?: RouteDescription | undefined;
  /** @internal */
  declare describedMatch: RouteMatchCallback<Result>;
  /** @internal Comes with a route that has a path, so that other workers ship none of it. */
  declare PathIndex?: new () => RouteIndex;

  constructor(options: RouteOptions<Result>);
  constructor(
    match: RouteMatchCallback<Result>,
    handler: RouteOptions<Result>['handler'],
    method?: MethodName,
  );
  /** A handler typed for any route, whatever the matcher returns. */
  constructor(match: RouteMatchCallback<Result>, handler: RouteHandler, method?: MethodName);
  constructor(
    match: RouteMatchCallback<Result> | RouteOptions<Result>,
    handler?: RouteOptions<Result>['handler'] | RouteHandler,
    method?: MethodName,
  ) {
    if (!handler) ({ match, handler, method } = { match, ...match } as RouteOptions<Result>);
    assert(
      typeof match === 'function',
      'invalid-match',
      __DEV__ &&
        'Route: "match" must be a function. For a path or a RegExp use ExpressRoute or RegExpRoute.',
    );
    this.match = this.describedMatch = match;
    this.handler = toHandler(handler as RouteHandler);
    this.method = toMethod(method);
  }

  /** Answers when this route's handler fails, ahead of the router's catch handler. */
  setCatchHandler(handler: RouteHandler): void {
    this.catchHandler = toHandler(handler);
  }
}

export function toHandler<Params>(given: RouteHandler<Params> | undefined): Handler {
  const handler = typeof given === 'function' ? { handle: given } : given;
  assert(
    typeof handler?.handle === 'function',
    'invalid-handler',
    __DEV__ &&
      'A handler must be a function, or an object with a handle() method such as a strategy.',
  );
  // Its route's matcher vouches for `Params`.
  return handler as Handler;
}
