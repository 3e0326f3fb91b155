import { ignore, orAfter } from '../async';
import { eraseEntriesOf } from '../storage/erase';
import { mayExist, resultOf, withStore } from '../storage/indexedDB';
import { accounts, type User } from './currentUser';

declare const self: ServiceWorkerGlobalScope;

/** The name of the database, the lock and the channel. Like cookies, they are the whole origin's. */
const NAME = 'switchyard-user';

/** If the user is not known by then, a request goes on without the cache. */
const READ_SECONDS = 5;

interface EraseMessage {
  type?: string;
  payload: { id: string; deleteQueue?: boolean };
}

/**
 * Gives the function that tells the current user. The answer is kept only while this worker holds a
 * shared lock. A page needs that lock alone to change the user, and asks for it on the channel. So
 * once `setUser` resolves, no worker has the old answer, and the page never waits for a stopped one.
 */
function watchUser(): () => Promise<User | undefined> {
  let known: Promise<User | undefined> | undefined;
  let forget = ignore as () => void;
  new BroadcastChannel(NAME).onmessage = () => forget();

  function read(): Promise<User | undefined> {
    const reading = new Promise<User | undefined>((resolve, reject) => {
      const forgotten = new Promise<void>((release) => {
        forget = () => {
          known = undefined;
          release();
        };
      });
      const hold = async (): Promise<void> => {
        const get = (store: IDBObjectStore): Promise<User> => resultOf(store.get('current'));
        resolve((await mayExist(NAME)) ? await withStore(NAME, get) : undefined);
        await forgotten;
      };
      // It also rejects when a page that has waited too long takes the lock away.
      navigator.locks.request(NAME, { mode: 'shared' }, hold).catch((error: unknown) => {
        forget();
        reject(error);
      });
    });
    const timeOut = (): Promise<never> => Promise.reject(new DOMException(NAME, 'TimeoutError'));
    const inTime = orAfter(reading, READ_SECONDS, timeOut, ignore);
    // Whoever needs the user reports the failure, and the next request tries again.
    inTime.catch(() => forget());
    return inTime;
  }

  return () => (known ??= read());
}

async function erase({ id, deleteQueue }: EraseMessage['payload']): Promise<void> {
  const user = await accounts.userOf!();
  await eraseEntriesOf(id);
  if (user && deleteQueue)
    await Promise.all(accounts.queueErasers.map((eraseQueue) => eraseQueue({ ...user, id })));
}

/**
 * Makes this worker's strategies, pipelines and queues follow `setUser` and `eraseUser` from
 * `@switchyard/window`. Call it at the top of the worker, before any route.
 */
export function useAccounts(): void {
  if (accounts.userOf) return;
  const currentUser = watchUser();
  const askers = new WeakMap<Request, Promise<User | undefined>>();
  const userOf = (request?: Request): Promise<User | undefined> => {
    const user = (request && askers.get(request)) ?? currentUser();
    if (request) askers.set(request, user);
    return user;
  };
  accounts.userOf = userOf;
  // The first request is on its way.
  void currentUser();

  // A request that fails much later is still queued for the user who made it.
  self.addEventListener('fetch', ({ request }) => void userOf(request));
  self.addEventListener('message', (event) => {
    const data = event.data as EraseMessage | undefined;
    if (data?.type !== 'SWITCHYARD_ERASE_USER') return;
    const reply = (answer: unknown): void => event.ports[0]?.postMessage(answer);
    reply('started');
    event.waitUntil(erase(data.payload).then(() => reply('erased'), reply));
  });
}
