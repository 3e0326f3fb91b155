import { ignore, SerialQueue } from '../async';

declare const self: ServiceWorkerGlobalScope;

/** The kill switch finds a scope's databases by this name. */
export const databaseName = (purpose: string, scope: string = self.registration.scope): string =>
  `switchyard-${purpose}:${scope}`;

export const resultOf = <Result>(request: IDBRequest<Result>): Promise<Result> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

export const completionOf = (transaction: IDBTransaction): Promise<unknown> =>
  new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error ?? new DOMException('', 'AbortError'));
  });

/** False only if the database is surely absent. Firefox before 126 cannot list them. */
export const mayExist = async (name: string): Promise<boolean> =>
  (await indexedDB.databases?.())?.some((database) => database.name === name) ?? true;

type Create = (database: IDBDatabase) => unknown;

/**
 * A connection that blocks no deletion. Without `create`, an absent database gives nothing and is not
 * made. WebKit lists its name from then on, so ask `mayExist` before opening someone else's.
 */
export function openDatabase(name: string, create: Create, version?: number): Promise<IDBDatabase>;
export function openDatabase(
  name: string,
  create?: Create,
  version?: number,
): Promise<IDBDatabase | undefined>;
export function openDatabase(
  name: string,
  create?: Create,
  version?: number,
): Promise<IDBDatabase | undefined> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(name, version);
    opening.onupgradeneeded = () => {
      if (create) return create(opening.result);
      resolve(undefined);
      opening.transaction?.abort();
    };
    opening.onerror = (event) => {
      // Firefox reports it as an uncaught error otherwise.
      event.preventDefault();
      reject(opening.error);
    };
    opening.onsuccess = () => {
      const database = opening.result;
      database.onversionchange = () => database.close();
      resolve(database);
    };
  });
}

/**
 * Runs `work` on a database's one store, as one transaction on a connection of its own. A write
 * names the store, which is created if need be. A read of an absent database gives nothing.
 */
export async function withStore<Result>(
  name: string,
  work: (store: IDBObjectStore) => Promise<Result>,
  { writeTo, version }: { writeTo?: string | undefined; version?: number } = {},
): Promise<Result | undefined> {
  const create = writeTo ? (empty: IDBDatabase) => empty.createObjectStore(writeTo) : undefined;
  const database = await openDatabase(name, create, version);
  if (!database) return undefined;
  try {
    const storeName = writeTo ?? database.objectStoreNames[0] ?? '';
    const transaction = database.transaction(storeName, writeTo ? 'readwrite' : 'readonly');
    const [result] = await Promise.all([
      work(transaction.objectStore(storeName)),
      completionOf(transaction),
    ]);
    return result;
  } finally {
    database.close();
  }
}

/** Changes a database's one store in one transaction, if the database exists. */
export async function editDatabase(
  name: string,
  edit: (store: IDBObjectStore) => unknown,
): Promise<void> {
  const database = (await mayExist(name)) && (await openDatabase(name));
  if (!database) return;
  const transaction = database.transaction(database.objectStoreNames, 'readwrite');
  // It closes when the transaction has ended.
  database.close();
  await Promise.all([
    edit(transaction.objectStore(database.objectStoreNames[0]!)),
    completionOf(transaction),
  ]);
}

export interface DatabaseLayout {
  /** Part of the database's name, beside the worker's scope. */
  purpose: string;
  stores: string[];
  create(database: IDBDatabase): unknown;
  /** Without one, a release that was rolled back opens what a later one upgraded. */
  version?: number;
  durability?: IDBTransactionDurability;
  /** Runs between a failed transaction and its second try. */
  beforeRetry?(error: unknown): unknown;
}

type Work<Result> = (transaction: IDBTransaction) => Result | Promise<Result>;

/** One of this scope's databases, on a connection that opens at first use and blocks no deletion. */
export class KeptDatabase {
  #layout: DatabaseLayout;
  #connection: IDBDatabase | undefined;
  /** Transactions start in the order in which they were asked for. */
  #openings = new SerialQueue();

  constructor(layout: DatabaseLayout) {
    this.#layout = layout;
  }

  /** Runs `work` as one transaction, and once more on a new connection if that fails. */
  transact<Result>(mode: IDBTransactionMode, work: Work<Result>): Promise<Result> {
    return this.#withOneRetry(mode, work, true) as Promise<Result>;
  }

  /** The same, but gives nothing where there is no database, and creates none. */
  transactIfPresent<Result>(
    mode: IDBTransactionMode,
    work: Work<Result>,
  ): Promise<Result | undefined> {
    return this.#withOneRetry(mode, work, false);
  }

  async #withOneRetry<Result>(
    mode: IDBTransactionMode,
    work: Work<Result>,
    mayCreate: boolean,
  ): Promise<Result | undefined> {
    try {
      return await this.#attempt(mode, work, mayCreate);
    } catch (error) {
      await this.#layout.beforeRetry?.(error);
      return this.#attempt(mode, work, mayCreate);
    }
  }

  async #attempt<Result>(
    mode: IDBTransactionMode,
    work: Work<Result>,
    mayCreate: boolean,
  ): Promise<Result | undefined> {
    const connection = await this.#openings.run(() => this.#connect(mayCreate));
    if (!connection) return undefined;
    const { stores, durability = 'default' } = this.#layout;
    try {
      const transaction = connection.transaction(stores, mode, { durability });
      const completion = completionOf(transaction);
      const result = (async () => work(transaction))();
      // A transaction commits what it has when the code between its requests throws.
      result.catch(() => transaction.abort()).catch(ignore);
      return (await Promise.all([result, completion]))[0];
    } catch (error) {
      // A connection can be lost without any event.
      this.#close(connection);
      throw error;
    }
  }

  async #connect(mayCreate: boolean): Promise<IDBDatabase | undefined> {
    if (this.#connection) return this.#connection;
    const { purpose, create, version } = this.#layout;
    const name = databaseName(purpose);
    if (!mayCreate && !(await mayExist(name))) return undefined;
    const connection = await openDatabase(name, mayCreate ? create : undefined, version);
    if (connection) connection.onversionchange = connection.onclose = () => this.#close(connection);
    this.#connection = connection;
    return connection;
  }

  #close(connection: IDBDatabase): void {
    connection.close();
    if (this.#connection === connection) this.#connection = undefined;
  }
}
