// Tells the origin's workers who is signed in. Core's `useAccounts` is the other end.
import { findContainer } from './container';

/** The name of the database, the lock and the channel. */
const NAME = 'switchyard-user';

/** How long a worker may take to let go of the lock, or to show that it has understood a message. */
const PATIENCE_MS = 3000;

/** How long an erasure may take. */
const ERASE_MS = 120_000;

/** As core's `User`. docs/storage.md describes it. */
interface User {
  id: string | null;
  cacheOwner: string;
  firstId: string | null;
}

export interface EraseUserOptions {
  /** Also deletes the user's queued requests. They are lost for good. */
  deleteQueue?: boolean | undefined;
}

function checkId(id: unknown, message: string): void {
  if (!(id && typeof id === 'string') && !Number.isFinite(id))
    throw new TypeError(`${message}, not ${id === '' ? 'an empty string' : String(id)}.`);
}

async function hash(id: string | number): Promise<string> {
  const bytes = await crypto.subtle.digest(
    'SHA-256',
    new TextEncoder().encode(JSON.stringify(String(id))),
  );
  return btoa(String.fromCharCode(...new Uint8Array(bytes)));
}

/** Gives the saved user. In the same transaction, saves what `change` makes of it. */
function transact(change?: (old: User | undefined) => User): Promise<User | undefined> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(NAME);
    opening.onupgradeneeded = () => opening.result.createObjectStore('users');
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const database = opening.result;
      const transaction = database.transaction('users', change ? 'readwrite' : 'readonly', {
        durability: 'strict',
      });
      const store = transaction.objectStore('users');
      const reading = store.get('current');
      reading.onsuccess = () => change && store.put(change(reading.result), 'current');
      transaction.oncomplete = () => resolve(reading.result);
      transaction.onabort = () => reject(transaction.error);
      // It closes when the transaction has ended.
      database.close();
    };
  });
}

/** Runs `work` once every running worker has forgotten the user. They hold the lock while they remember. */
async function whileWorkersWait(work: () => Promise<unknown>): Promise<void> {
  const channel = new BroadcastChannel(NAME);
  const controller = new AbortController();
  const timeout = setTimeout(() => controller.abort(), PATIENCE_MS);
  // A worker may take the lock again before this page's request for it has arrived.
  const asking = setInterval(() => channel.postMessage(null), 50);
  try {
    const done = navigator.locks.request(NAME, { signal: controller.signal }, work);
    channel.postMessage(null);
    await done;
  } catch (error) {
    if (!controller.signal.aborted) throw error;
    // The worker is suspended or busy, and learns of this before it goes on.
    await navigator.locks.request(NAME, { steal: true }, work);
  } finally {
    clearTimeout(timeout);
    clearInterval(asking);
    channel.close();
  }
}

/** None where workers are missing or blocked. */
async function activeWorkers(): Promise<ServiceWorker[]> {
  const registrations = await findContainer()
    ?.getRegistrations()
    .catch(() => []);
  return registrations?.flatMap(({ active }) => active ?? []) ?? [];
}

async function saveUser(given: string | number | null): Promise<void> {
  const id = given === null ? null : await hash(given);
  if ((await transact())?.id === id) return;
  await whileWorkersWait(() =>
    transact((old) =>
      old?.id === id
        ? old
        : // What is cached around a sign-in or sign-out may be a user's, so no later visitor gets it.
          { id, cacheOwner: id ?? crypto.randomUUID(), firstId: old ? old.firstId : id },
    ),
  );
  // Queues now send what this user left in them.
  for (const worker of await activeWorkers())
    worker.postMessage({ type: 'SWITCHYARD_USER_CHANGED' });
}

let lastCall: Promise<unknown> = /* @__PURE__ */ Promise.resolve();

/**
 * Says who is signed in: call it with the user's id after signing in, and with `null` before signing
 * out. Once it resolves, runtime caches and queues keep to that user, in every tab.
 */
export async function setUser(id: string | number | null): Promise<void> {
  if (id !== null) checkId(id, 'setUser: pass the id of the user as a string or a number, or null');
  if (!findContainer()) return;
  const saving = lastCall.then(() => saveUser(id));
  lastCall = Promise.allSettled([saving]);
  try {
    await saving;
  } catch (error) {
    // Where storage is blocked, so are workers, and there is nothing to keep apart.
    if ((await activeWorkers()).length) throw error;
  }
}

function askToErase(worker: ServiceWorker, payload: object): Promise<boolean> {
  const { port1, port2 } = new MessageChannel();
  let timer: number | undefined;
  return new Promise<boolean>((resolve, reject) => {
    timer = setTimeout(resolve, PATIENCE_MS, false);
    port1.onmessage = ({ data }) => {
      clearTimeout(timer);
      if (data === 'erased') resolve(true);
      else if (data !== 'started') reject(data);
      else
        timer = setTimeout(
          reject,
          ERASE_MS,
          new DOMException('The worker did not finish erasing.', 'TimeoutError'),
        );
    };
    worker.postMessage({ type: 'SWITCHYARD_ERASE_USER', payload }, [port2]);
  }).finally(() => port1.close());
}

/**
 * Deletes what was cached for one user, and the records of its URLs. Gives `false` if no worker that
 * knows of users has answered, and rejects if one could not delete everything.
 */
export async function eraseUser(
  id: string | number,
  { deleteQueue }: EraseUserOptions = {},
): Promise<boolean> {
  checkId(id, 'eraseUser: pass the id of the user as a string or a number');
  await lastCall;
  const erasures = (await activeWorkers()).map(async (worker) =>
    askToErase(worker, { id: await hash(id), deleteQueue }),
  );
  return (await Promise.all(erasures)).includes(true);
}
