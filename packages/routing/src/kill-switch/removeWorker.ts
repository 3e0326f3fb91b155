import { SwitchyardError } from '@switchyard/core';
import { settle, withoutFragment } from '@switchyard/core/internal';
import { leaveToBrowser } from '../listen';
import { takeFirst } from './takeFirst';
import { checkWipeOptions, findScopeStorage, wipe, type WipeOptions } from './wipe';

declare const self: ServiceWorkerGlobalScope;

const unregister = (): Promise<unknown> => settle(() => self.registration.unregister());

async function reload(client: WindowClient): Promise<void> {
  const { id, url } = client;
  await settle(() => client.navigate(url));
  // Firefox only scrolls to a fragment, and never says so.
  if (url.includes('#') && (await self.clients.get(id)))
    await settle(() => client.navigate(withoutFragment(url)));
}

async function install(options: WipeOptions): Promise<void> {
  if (self.registration.active) {
    void self.skipWaiting();
    return;
  }
  // A page has registered this worker afresh. It must never take that page over and reload it.
  await wipe(await findScopeStorage(options));
  throw new SwitchyardError(
    'worker-removed',
    undefined,
    __DEV__ &&
      'This worker calls removeWorker() and has no worker to replace, so it does not install.',
  );
}

async function activate(options: WipeOptions): Promise<void> {
  const tabs = await self.clients.matchAll({ type: 'window' });
  // First, because a page that finds no worker may register the next one and start to fill caches.
  await wipe(await findScopeStorage(options));
  await unregister();
  await Promise.all(tabs.map(reload));
}

/**
 * Call this, and nothing else, in a worker that you serve in place of a broken one. It removes the
 * old worker and its caches for every visitor, and reloads their tabs.
 */
export function removeWorker(options: WipeOptions = {}): void {
  checkWipeOptions(options);
  self.addEventListener('install', (event) => event.waitUntil(install(options)));
  self.addEventListener('activate', (event) => event.waitUntil(activate(options)));
  takeFirst((event) => {
    // Chromium revives an unregistered worker if a page registers it while another tab still has it.
    if (event.request.mode === 'navigate') event.waitUntil(unregister());
    leaveToBrowser(event);
    return {};
  });
}
