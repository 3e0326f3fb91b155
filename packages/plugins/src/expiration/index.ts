export { CacheExpiration } from './CacheExpiration';
export { ExpirationPlugin, type ExpirationPluginOptions } from './ExpirationPlugin';
export type { CacheExpirationOptions } from './limits';
