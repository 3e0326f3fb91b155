import { readFileSync } from 'node:fs';

/** Gives the site the records of cache names in that format version, and returns those names. */
export async function loadCacheRecords(site, version) {
  const fixture = readFileSync(`test/fixtures/caches-v${version}.json`, 'utf8');
  const { database, records } = JSON.parse(fixture.replaceAll('{origin}', site.origin));
  await site.evaluate(
    async (database, records) => {
      const opening = indexedDB.open(database.name, database.version);
      opening.onupgradeneeded = () => {
        const store = opening.result.createObjectStore(database.store);
        for (const [key, value] of Object.entries(records)) store.put(value, key);
      };
      await new Promise((resolve) => (opening.onsuccess = resolve));
      opening.result.close();
    },
    database,
    records,
  );
  return Object.keys(records);
}
