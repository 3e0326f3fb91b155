/**
 * Runs in the worker ahead of the code under test. It counts what keeps events open, records
 * errors, and runs the functions that `site.inWorker` sends.
 */
function probe() {
  const rig = (self.rig = {
    boot: crypto.randomUUID(),
    open: 0,
    storing: 0,
    unhandled: [],
    errors: [],
  });
  const extend = ExtendableEvent.prototype.waitUntil;

  for (const [prototype, method] of [
    [ExtendableEvent.prototype, 'waitUntil'],
    [FetchEvent.prototype, 'respondWith'],
  ]) {
    const native = prototype[method];
    prototype[method] = function (promise) {
      native.call(this, promise);
      rig.open++;
      const close = () => rig.open--;
      Promise.resolve(promise).then(close, close);
    };
  }

  // A write that is slow lets go of its event and goes on.
  for (const [prototype, method] of [
    [CacheStorage.prototype, 'open'],
    [Cache.prototype, 'put'],
  ]) {
    const native = prototype[method];
    prototype[method] = function (...args) {
      const result = native.apply(this, args);
      rig.storing++;
      return result.finally(() => rig.storing--);
    };
  }

  self.addEventListener('unhandledrejection', (event) => {
    const text = String(event.reason);
    rig.unhandled.push(text);
    // A later listener may declare it handled.
    event.preventDefault = () => {
      rig.unhandled.splice(rig.unhandled.lastIndexOf(text), 1);
      Event.prototype.preventDefault.call(event);
    };
  });
  self.addEventListener('error', ({ error, message }) => rig.errors.push(String(error ?? message)));
  self.addEventListener('message', (event) => {
    if (!event.data?.rigCall) return;
    event.stopImmediatePropagation();
    rig.event = event;
    const call = async () => (0, eval)(event.data.rigCall);
    const reply = call().then(
      (value) => ({ value }),
      (error) => ({ error: String(error) }),
    );
    extend.call(
      event,
      reply.then((result) => event.ports[0].postMessage(JSON.stringify(result))),
    );
  });
}

export const probeSource = `(${probe})();\n`;

/** Makes a worker take over its pages as soon as it has installed. */
export const takeOverSource = `
self.addEventListener('install', () => { self.skipWaiting(); });
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
`;
