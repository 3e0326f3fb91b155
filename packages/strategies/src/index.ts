export { CacheFirst } from './CacheFirst';
export { CacheOnly } from './CacheOnly';
export { NetworkFirst, type NetworkFirstOptions } from './NetworkFirst';
export { NetworkOnly, type NetworkOnlyOptions } from './NetworkOnly';
export { StaleWhileRevalidate, type StaleWhileRevalidateOptions } from './StaleWhileRevalidate';
export { Strategy } from './Strategy';
export { StrategyHandler } from './StrategyHandler';
export type { Partition, StrategyOptions } from './StrategyOptions';
