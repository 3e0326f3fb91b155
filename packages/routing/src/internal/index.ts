// What the Switchyard packages share. Not for apps: any of it may change in any release.
export { FixedRouter } from '../FixedRouter';
export { canPassOn, passOn } from '../passOn';
export { namedSpellings } from '../matching';
export { compilePrecache } from '../static/compilePrecache';
export { compileRoutes } from '../static/compileRoutes';
export { deletePageCaches, isPageCache, type RuleUpkeep } from '../static/pageCaches';
export { staticRouting } from '../static/staticRouting';
export { urlRoute } from '../urlRoute';
