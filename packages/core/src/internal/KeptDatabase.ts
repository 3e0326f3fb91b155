import { ignore } from './ignore';
import { completionOf, databaseName, mayExist, openDatabase } from './indexedDB';
import { SerialQueue } from './SerialQueue';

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
