declare const self: ServiceWorkerGlobalScope;

/** A release that has been replaced. */
export interface EarlierRelease {
  /** The cache keys of its files that no later release has. */
  keys: string[];
  /** The ids of the clients that were open when it was replaced. */
  clients: string[];
}

/** What one scope has in one cache. The database's version is this format's. */
export interface Ledger {
  /** The running release's keys. Absent until a release has activated. */
  active?: string[];
  /** Newest first. */
  earlier: EarlierRelease[];
  /** Keys of releases that have not activated, in a cache that other scopes may share. */
  incoming: string[];
}

export const DATABASE_PREFIX = 'switchyard-precache:';
const STORE = 'ledgers';

/** Requests wait on this database, and WebKit's is known to hang. */
const TIMEOUT_MS = 3000;

export const ownDatabase = (): string => DATABASE_PREFIX + self.registration.scope;

/**
 * Gives a cache's ledger, after `change` has been applied to it in one transaction. Each call has
 * a connection of its own, so there is none to go stale or to block a deletion.
 */
export function useLedger(
  cacheName: string,
  change?: (ledger: Ledger) => Ledger | undefined,
  database: string = ownDatabase(),
): Promise<Ledger> {
  let timer: number | undefined;
  let isOver = false;
  return new Promise<Ledger>((resolve, reject) => {
    let ledger: Ledger = { earlier: [], incoming: [] };
    timer = setTimeout(() => reject(new DOMException(database, 'TimeoutError')), TIMEOUT_MS);
    const opening = indexedDB.open(database, 1);
    opening.onerror = (event) => {
      // Firefox reports it as an uncaught error otherwise.
      event.preventDefault();
      reject(opening.error);
    };
    opening.onupgradeneeded = () => {
      if (change) return void opening.result.createObjectStore(STORE);
      // A read leaves no database behind.
      resolve(ledger);
      opening.transaction?.abort();
    };
    opening.onsuccess = () => {
      try {
        if (isOver) return;
        const transaction = opening.result.transaction(STORE, change ? 'readwrite' : 'readonly');
        const store = transaction.objectStore(STORE);
        const reading = store.get(cacheName);
        reading.onsuccess = () => {
          ledger = { ...ledger, ...(reading.result as Ledger | undefined) };
          if (!change) return;
          const changed = change(ledger);
          if (changed) store.put((ledger = changed), cacheName);
          else store.delete(cacheName);
        };
        transaction.oncomplete = () => resolve(ledger);
        transaction.onabort = () => reject(transaction.error);
      } catch (error) {
        reject(error);
      } finally {
        // This takes effect when the transaction ends.
        opening.result.close();
      }
    };
  }).finally(() => {
    isOver = true;
    clearTimeout(timer);
  });
}

export const keysOf = (releases: readonly EarlierRelease[]): string[] =>
  releases.flatMap(({ keys }) => keys);
