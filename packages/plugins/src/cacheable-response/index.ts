export { CacheableResponse, type CacheableResponseOptions } from './CacheableResponse';
export { CacheableResponsePlugin } from './CacheableResponsePlugin';
