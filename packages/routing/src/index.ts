export {
  getDefaultRouter,
  registerRoute,
  setCatchHandler,
  setDefaultHandler,
} from './defaultRouter';
export { ExpressRoute, type ExpressRouteOptions } from './ExpressRoute';
export { ExpressRouter, type ExpressRouterOptions } from './ExpressRouter';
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
export {
  getStaticRoutingCapabilities,
  supportsConditions,
  type StaticRoutingCapabilities,
} from './static/capabilities';
export type { NotCompiledReason } from './static/compile';
export {
  explainRequest,
  type RequestExplanation,
  type RequestOutline,
  type RequestStep,
} from './static/explainRequest';
export {
  explainRoutes,
  type RouteExplanation,
  type RoutesExplanation,
} from './static/explainRoutes';
export { raceNetwork } from './static/race';
export type {
  StaticRoute,
  StaticRouteCondition,
  StaticRouteSource,
  StaticRouteURLPattern,
} from './static/StaticRoute';
export { useStaticRouting, type StaticRoutingOptions } from './static/useStaticRouting';
export { removeWorker } from './kill-switch/removeWorker';
export { useKillSwitch, type KillSwitchOptions } from './kill-switch/useKillSwitch';
export type { WipeOptions } from './kill-switch/wipe';
