// What the Switchyard packages share. Not for apps: any of it may change in any release.
export * from '../async';
export * from '../browser';
export * from '../http/integrity';
export * from '../http/mutations';
export * from '../http/preload';
export * from '../http/ranges';
export * from '../http/response';
export * from '../http/url';
export { precacheName } from '../storage/cacheNames';
export * from '../storage/cacheRecord';
export { guardStorage, mayStore } from '../storage/cacheRegistry';
export * from '../storage/entryKeys';
export { deleteCaches } from '../storage/erase';
export * from '../storage/indexedDB';
export { OPAQUE_BYTES } from '../storage/quota';
export * from '../users/currentUser';
