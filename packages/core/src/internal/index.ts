// What the Switchyard packages share. Not for apps: any of it may change in any release.
export * from './SerialQueue';
export * from './concat';
export * from './discard';
export * from './ignore';
export * from './indexedDB';
export * from './integrity';
export * from './normalURL';
export * from './rebuild';
export * from './retryAfter';
export * from './sleep';
export * from './storedHeader';
export * from './wholeBody';
export * from './withoutFragment';
