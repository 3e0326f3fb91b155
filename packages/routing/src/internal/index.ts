// What the Switchyard packages share. Not for apps: any of it may change in any release.
export { canPassOn, passOn } from '../passOn';
export { namedSpellings } from '../spelling';
export { deleteOldPageCaches, isPageCache, staticFiles } from '../static/staticFiles';
