// As much of IndexedDB as the queue uses, in memory: one database, whose transactions take turns.

export const IDBKeyRange = { bound: (prefix) => prefix };

export function memoryDatabase() {
  let tables;
  const keyPaths = {};
  let lastTransaction = Promise.resolve();

  const request = (ready, work) => {
    const made = {};
    ready.then(() => {
      made.result = work();
      made.onsuccess?.();
    });
    return made;
  };

  function begin(turn, onActivity) {
    let draft;
    let isAborted = false;
    const ready = turn.then(
      () => (draft = { entries: new Map(tables.entries), contents: new Map(tables.contents) }),
    );
    const index = (name) => {
      const within = (prefix) =>
        [...draft.entries.values()]
          .filter((record) => prefix.every((part, at) => record[keyPaths[name][at]] === part))
          .sort((a, b) => a.position - b.position);
      const read = (pick) => (prefix, direction) =>
        request(ready, () => pick(within(prefix), direction));
      return {
        getAll: read((records) => records),
        getAllKeys: read((records) => records.map(({ id }) => id)),
        count: read((records) => records.length),
        openCursor: read((records, direction) =>
          records.length ? { value: records.at(direction === 'prev' ? -1 : 0) } : null,
        ),
      };
    };
    const transaction = {
      abort: () => (isAborted = true),
      objectStore(name) {
        const put = (value, key = value.id) => request(ready, () => draft[name].set(key, value));
        return {
          index,
          put,
          add: put,
          get: (key) => request(ready, () => draft[name].get(key)),
          delete: (key) => request(ready, () => draft[name].delete(key)),
        };
      },
    };
    // Requests are answered in microtasks, so by the next task there are no more.
    const done = ready.then(async () => {
      await new Promise((resolve) => setImmediate(resolve));
      onActivity();
      if (isAborted) return transaction.onabort();
      tables = draft;
      transaction.oncomplete();
    });
    return { transaction, done };
  }

  return {
    count: () => tables?.entries.size ?? 0,

    /**
     * A worker's `indexedDB`, with no `databases`, as in Firefox 102. `mayStart()` is asked before
     * each transaction, and `onActivity()` is told of its end.
     */
    factory: ({ mayStart, onActivity }) => ({
      open(name) {
        let isAborted = false;
        const opening = {
          transaction: { abort: () => (isAborted = true) },
          result: {
            close() {},
            createObjectStore(store) {
              tables = { ...tables, [store]: new Map() };
              return { createIndex: (index, path) => (keyPaths[index] = path) };
            },
            transaction() {
              // A dead worker's turn never comes.
              if (!mayStart()) return begin(new Promise(() => {})).transaction;
              const { transaction, done } = begin(lastTransaction, onActivity);
              lastTransaction = done;
              return transaction;
            },
          },
        };
        queueMicrotask(() => {
          if (!tables || !name.startsWith('switchyard-queue:')) opening.onupgradeneeded();
          if (!isAborted) opening.onsuccess();
        });
        return opening;
      },
    }),
  };
}
