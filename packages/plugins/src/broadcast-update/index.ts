export type { BroadcastCacheUpdateOptions, CacheUpdate } from './Announcer';
export { BroadcastCacheUpdate } from './BroadcastCacheUpdate';
export { BroadcastUpdatePlugin } from './BroadcastUpdatePlugin';
export { responsesAreSame } from './responsesAreSame';
