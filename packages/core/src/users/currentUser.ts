/** What `setUser` in a page has saved. docs/storage.md describes it. */
export interface User {
  /** A hash of the user's id, or `null` while nobody is signed in. */
  id: string | null;
  /** Owns what is cached now: the same hash, or a random value for each time of being signed out. */
  cacheOwner: string;
  /** The `id` of the first call ever. Requests that were queued before it are this user's. */
  firstId: string | null;
}

/** Gives nothing if `setUser` has never been called. A fetch event's request keeps its first answer. */
export type UserSource = (request?: Request) => Promise<User | undefined>;

/** How strategies and queues learn of users. It is empty unless the worker calls `useAccounts`. */
export const accounts: {
  userOf?: UserSource;
  /** Each deletes one user's queued requests. */
  readonly queueErasers: ((user: User) => Promise<unknown>)[];
} = { queueErasers: [] };
