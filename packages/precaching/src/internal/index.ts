// What the Switchyard packages share. Not for apps: any of it may change in any release.
export { builtPrecacheRoute } from '../builtPrecache';
export { getDefaultController } from '../defaultController';
export { describeRoute } from '../describeRoute';
export { answerWithFallback } from '../fallbacks';
export { isSignIn } from '../install/isSignIn';
export { builtHandlerFor, offlinePageHandler, shellHandler } from '../navigations';
export type { NextServer } from '../next/NextSite';
export { nextHeadRoute, nextPayloadRoute } from '../next/payloads';
export { ServerPages } from '../next/ServerPages';
