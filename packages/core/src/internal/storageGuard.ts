/** Set by the kill switch: a worker that it has removed runs on for the tabs that are still open. */
export const storageGuard: { check?: () => Promise<void> } = {};

/**
 * Await this right before opening a cache or a database of cache records, since opening creates it.
 * Rejects once the kill switch has deleted them.
 */
export const mayStore = (): Promise<void> | undefined => storageGuard.check?.();
