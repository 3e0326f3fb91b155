// `onSync` loops as people write them, as source text. `pause()` is any other I/O of the app's.

/** How the request is sent. */
export const sends = {
  itself: 'fetch(entry.request)',
  clone: 'fetch(entry.request.clone())',
};

const rebuilt = `new Request(entry.request, { headers: { authorization: 'new' } })`;
const changed = `new Request(entry.request.url + '&again', { method: 'POST', body: await entry.request.text() })`;

/** How a failed entry is put back, with `add` as `pushRequest` or `unshiftRequest`. */
export const putBacks = {
  same: 'await queue.add(entry)',
  unawaited: 'queue.add(entry).catch(() => {})',
  request: 'await queue.add({ request: entry.request })',
  clone: 'await queue.add({ request: entry.request.clone() })',
  rebuilt: `await queue.add({ request: ${rebuilt} })`,
  changedWithTimestamp: `await queue.add({ ...entry, request: ${changed} })`,
  changedInPlace: `entry.request = ${changed}; await queue.add(entry)`,
  changed: `await queue.add({ request: ${changed} })`,
};

/** Those that work after `fetch` has used up the request. */
export const withUsedBody = ['same', 'unawaited', 'request'];

const each = (body) => `for (let entry; (entry = await queue.take()); ) { ${body} await pause(); }`;
const takeAll = `const entries = []; ${each('entries.push(entry);')}`;

/** `leave` is `throw error` or `return`. */
export const shapes = {
  stopAtFailure: ({ send, putBack, leave }) =>
    each(`try { await ${send}; } catch (error) { await pause(); ${putBack}; ${leave}; }`),
  goOn: ({ send, putBack, leave }) => `
    let error;
    ${each(`try { await ${send}; } catch (caught) { error = caught; ${putBack}; }`)}
    if (error) ${leave};`,
  collectFailures: ({ send, putBack, leave }) => `
    const failed = []; let error;
    ${each(`try { await ${send}; } catch (caught) { error = caught; failed.push(entry); }`)}
    for (const entry of failed) { ${putBack}; await pause(); }
    if (error) ${leave};`,
  parallel: ({ send, putBack, leave }) => `
    ${takeAll} let error;
    await Promise.all(entries.map(async (entry) => {
      try { await ${send}; } catch (caught) { error = caught; ${putBack}; }
    }));
    if (error) ${leave};`,
  batch: ({ putBack, leave }) => `
    ${takeAll}
    if (!entries.length) return;
    const ids = entries.map(({ request }) => new URL(request.url).searchParams.get('id'));
    try { await fetch(new Request('https://site.test/?id=' + ids, { method: 'POST' })); }
    catch (error) { for (const entry of entries) { ${putBack}; } ${leave}; }`,
  untilEmpty: ({ send, putBack }) => `
    while (await queue.size()) {
      const entry = await queue.take();
      try { await ${send}; } catch { ${putBack}; }
    }`,
  whileNotEmpty: ({ send, putBack, leave }) => `
    while (await queue.size()) {
      const entry = await queue.take();
      try { await ${send}; } catch (error) { ${putBack}; await queue.registerSync(); ${leave}; }
    }`,
};

/** These never put anything back, and a failure throws. */
export const carelessShapes = {
  oneByOne: ({ send }) => each(`await ${send};`),
  allAtOnce: ({ send }) => `${takeAll} await Promise.all(entries.map((entry) => ${send}));`,
};
