import type { RouteHandler } from '@switchyard/core';
import { compilePath } from './compilePath';
import type { MethodName } from './methods';
import { PathIndex } from './PathIndex';
import type { PathParams } from './pathParams';
import { Route } from './Route';

export interface ExpressRouteOptions<Path extends string = string> {
  path: Path;
  handler: NoInfer<RouteHandler<PathParams<Path>>>;
  method?: MethodName | undefined;
}

/** Matches a path such as `/users/:id`, in any letter case and with or without a trailing slash. */
export class ExpressRoute<Path extends string = string> extends Route {
  constructor(options: ExpressRouteOptions<Path>);
  constructor(path: Path, handler: NoInfer<RouteHandler<PathParams<Path>>>, method?: MethodName);
  constructor(
    first: Path | ExpressRouteOptions<Path>,
    second?: RouteHandler<PathParams<Path>>,
    third?: MethodName,
  ) {
    const { path, handler, method } =
      typeof first === 'string' || second
        ? { path: first as Path, handler: second, method: third }
        : { ...first };
    const { test, description } = compilePath(path);
    super(({ url }) => test(url), handler as unknown as RouteHandler, method);
    this.description = description;
    this.PathIndex = PathIndex;
  }
}
