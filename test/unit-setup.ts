// What a service worker's global scope has and Miniflare lacks.
import { setImmediate } from 'node:timers';

Object.defineProperty(Response.prototype, 'type', { value: 'default' });
Object.assign(globalThis, {
  self: globalThis,
  location: new URL('https://site.test/sw.js'),
  registration: { scope: 'https://site.test/' },
  setImmediate,
  __WB_DISABLE_DEV_LOGS: true,
});
