// What the Switchyard packages share. Not for apps: any of it may change in any release.
export { noResponse } from '../noResponse';
export { isAcceptable, isComplete, needsOwnURL, selectsAnother } from '../request/cacheability';
export { cacheRead } from '../request/cacheRead';
export { cacheWrite } from '../request/cacheWrite';
export { fetchFromNetwork } from '../request/fetch';
export { RequestContext, type Fetched } from '../request/RequestContext';
export { isStock } from '../Strategy';
export type { PipelineLink } from '../StrategyHandler';
export { assertOptions } from '../StrategyOptions';
