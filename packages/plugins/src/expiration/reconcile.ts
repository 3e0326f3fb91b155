import { resultOf, withoutFragment } from '@switchyard/core/internal';
import { transact, within, type EntryRecord } from './database';

/** The URL under which an entry is recorded. */
export const recordURL = ({ url }: Request): string => withoutFragment(url);

/** Added to a time to put it after another, within the same millisecond. */
export const TICK = 0.001;

/** Makes a cache's records agree with its `keys`, and gives those least recently used first. */
export function reconcile(cache: string, keys: readonly Request[]): Promise<Request[]> {
  return transact('readwrite', async (store) => {
    const all = await resultOf<EntryRecord[]>(store.getAll(within(cache)));
    const records = new Map(all.map((record) => [record.url, record]));
    const lastUse = new Map<string, number>();
    // Keys are in the order of storing, so an unknown entry is newer than the one before it.
    let earliest = 0;
    for (const url of new Set(keys.map(recordURL))) {
      const record = records.get(url);
      earliest = record && !record.guessed ? record.stored : earliest + TICK;
      lastUse.set(url, record?.used ?? earliest);
      if (!record)
        store.put({
          cache,
          url,
          used: earliest,
          stored: Date.now(),
          guessed: true,
        } satisfies EntryRecord);
    }
    for (const { url } of all) if (!lastUse.has(url)) store.delete([cache, url]);
    return [...keys].sort((a, b) => lastUse.get(recordURL(a))! - lastUse.get(recordURL(b))!);
  });
}
