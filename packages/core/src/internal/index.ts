// What the Switchyard packages share. Not for apps: any of it may change in any release.
export * from './concat';
export * from './discard';
export * from './ignore';
export * from './indexedDB';
export * from './integrity';
export * from './isWebKit';
export * from './normalURL';
export * from './preload';
export * from './racedFetch';
export * from './rebuild';
export * from './retryAfter';
export * from './SerialQueue';
export * from './sleep';
export * from './storedHeader';
export * from './trackWrite';
export * from './wholeBody';
export * from './withoutFragment';
