import { createHash } from 'node:crypto';
import { FIRST_CHECK_MS } from '../../../packages/precaching/src/restore/limits';
import { holdTimers } from '../../rig';

/** Worker source under which the precache looks for lost files only at `runHeldTimers()`. */
export const noRestoring = holdTimers(FIRST_CHECK_MS);

export const sri = (body) => `sha384-${createHash('sha384').update(body).digest('base64')}`;

export const html = (body) => ({ headers: { 'content-type': 'text/html' }, body });

/** A worker that precaches `manifest`. `before` and `after` are source text around that call. */
export const release = (manifest, { options = {}, before = '', after = '' } = {}) => `
  import * as core from '@switchyard/core';
  import * as precaching from '@switchyard/precaching';
  import * as routing from '@switchyard/routing';
  import * as strategies from '@switchyard/strategies';
  self.precaching = precaching;
  ${before};
  precaching.precacheAndRoute(${JSON.stringify(manifest)},
    ${typeof options === 'string' ? options : JSON.stringify(options)});
  ${after};`;

export const cacheName = (site, scope = '/') => `workbox-precache-v2-${site.origin}${scope}`;

/** The sorted keys of a cache, with `@` for the revision parameter. */
export async function keys(site, name = cacheName(site)) {
  const urls = await site.evaluate(
    async (name) => (await (await caches.open(name)).keys()).map(({ url }) => url),
    name,
  );
  return urls.map((url) => url.replace(site.origin, '').replace('?__WB_REVISION__=', '@')).sort();
}

/** Deletes every entry of the precache, as a page or the browser may. */
export const evict = (site) => site.evaluate((name) => caches.delete(name), cacheName(site));

/** Starts collecting the worker's messages. The result reads the payloads of one type. */
export async function listen(site) {
  await site.evaluate(() => {
    self.heard = [];
    navigator.serviceWorker.onmessage = ({ data }) => self.heard.push(data);
  });
  return (type) =>
    site.evaluate(
      (type) => self.heard.filter((data) => data.type === type).map(({ payload }) => payload),
      type,
    );
}
