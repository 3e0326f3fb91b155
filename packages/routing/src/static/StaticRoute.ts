type URLPart =
  'protocol' | 'username' | 'password' | 'hostname' | 'port' | 'pathname' | 'search' | 'hash';

/** A pattern's text, its parts, or a `URLPattern`. The first two are relative to the worker's script. */
export type StaticRouteURLPattern = string | Readonly<Partial<Record<URLPart | 'baseURL', string>>>;

/** All keys must match. `or` and `not` each stand alone. */
export interface StaticRouteCondition {
  urlPattern?: StaticRouteURLPattern | undefined;
  requestMethod?: string | undefined;
  requestMode?: RequestMode | undefined;
  requestDestination?: RequestDestination | undefined;
  runningStatus?: 'running' | 'not-running' | undefined;
  or?: readonly StaticRouteCondition[] | undefined;
  not?: StaticRouteCondition | undefined;
}

export type StaticRouteSource =
  'network' | 'cache' | 'fetch-event' | 'race-network-and-fetch-handler' | { cacheName: string };

export interface StaticRoute {
  condition: StaticRouteCondition;
  source: StaticRouteSource;
  /** Condition keys without which the worker is not to install. */
  requiredConditions?: readonly string[] | undefined;
}
