export {
  getDefaultRouter,
  registerRoute,
  setCatchHandler,
  setDefaultHandler,
} from './defaultRouter';
export { ExpressRoute, type ExpressRouteOptions } from './ExpressRoute';
export { defaultMethod, validMethods, type HTTPMethod, type MethodName } from './methods';
export {
  disableNavigationPreload,
  enableNavigationPreload,
  isNavigationPreloadSupported,
  // The names in workbox-navigation-preload, so that a bundler alias can stand in for it.
  disableNavigationPreload as disable,
  enableNavigationPreload as enable,
  isNavigationPreloadSupported as isSupported,
} from './navigationPreload';
export { NavigationRoute, type NavigationRouteMatchOptions } from './NavigationRoute';
export type { PathParams } from './pathParams';
export { RegExpRoute, type RegExpRouteOptions, type URLMatchProperty } from './RegExpRoute';
export { Route, type ParamsOf, type RouteOptions } from './Route';
export type { RouteDescription } from './RouteDescription';
export { Router } from './Router';
