export * from './background-sync';
export * from './broadcast-update';
export * from './cacheable-response';
export * from './expiration';
export * from './post-cache-key';
export * from './range-requests';
