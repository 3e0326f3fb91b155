import { assert, cacheNames, claimedCaches, clearRuntimeCaches } from '@switchyard/core';
import { databaseName, resultOf } from '@switchyard/core/internal';
import { CACHE_RECORDS, recordedCaches } from './cacheRecord';
import { settle } from './settle';

declare const self: ServiceWorkerGlobalScope;

export interface WipeOptions {
  /** Caches to delete as well, such as those that the app fills by hand. */
  also?: readonly string[] | undefined;
  /** Caches to leave alone, such as one shared with another scope. */
  keep?: readonly string[] | undefined;
  /** Also deletes the writes that wait in background-sync queues. They are lost for good. */
  deleteQueue?: boolean | undefined;
}

/** A misspelt `keep` would delete a cache, so no option is allowed but these and `extra`. */
export function checkWipeOptions(options: WipeOptions, extra?: string): void {
  assert(
    options?.constructor === Object,
    'invalid-option',
    __DEV__ && 'Kill switch: pass an object of options.',
  );
  for (const [option, value] of Object.entries(options) as [string, unknown][]) {
    assert(
      value === undefined ||
        option === extra ||
        (option === 'deleteQueue'
          ? typeof value === 'boolean'
          : (option === 'also' || option === 'keep') &&
            Array.isArray(value) &&
            value.every((name) => typeof name === 'string')),
      'invalid-option',
      __DEV__ &&
        `Kill switch: cannot use "${option}". "also" and "keep" are arrays of cache names, and "deleteQueue" is a boolean.`,
      { option },
    );
  }
}

const deleteDatabase = (purpose: string): Promise<unknown> =>
  resultOf(indexedDB.deleteDatabase(databaseName(purpose)));

/** Deletes this scope's caches and records, as far as storage allows. Never rejects. */
export async function wipe({ also = [], keep = [], deleteQueue }: WipeOptions): Promise<void> {
  const [recorded, existing = []] = await Promise.all([
    settle(recordedCaches),
    settle(() => caches.keys()),
  ]);
  // The whole scope ends the name, so `/` does not match the caches of `/app/`.
  const certain = [...existing.filter((name) => name.endsWith(self.registration.scope)), ...also];
  const used = [...claimedCaches().keys(), cacheNames.precache, ...(recorded?.own ?? [])];
  const shared = recorded?.foreign.filter((name) => !certain.includes(name)) ?? [];
  await settle(() =>
    clearRuntimeCaches({ also: [...certain, ...used], keep: [...keep, ...shared] }),
  );
  const purposes = deleteQueue ? [...CACHE_RECORDS, 'queue'] : CACHE_RECORDS;
  await Promise.all(purposes.map((purpose) => settle(() => deleteDatabase(purpose))));
}
