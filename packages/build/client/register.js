// What `virtual:pwa-register` does in a built app.
import { Workbox } from '@switchyard/window';

/** Gives `registerSW` for the worker at `url`. */
export function createRegisterSW(url, scope) {
  return (options = {}) => {
    const { immediate, onNeedRefresh, onNeedReload, onOfflineReady, onRegisterError } = options;
    const workbox = new Workbox(url, { scope, updateOnReload: true });
    let hasOfferedUpdate = false;
    workbox.addEventListener('waiting', () => {
      hasOfferedUpdate = true;
      onNeedRefresh?.();
    });
    workbox.addEventListener('controlling', () => {
      if (hasOfferedUpdate) onNeedReload?.();
    });
    workbox.addEventListener('activated', ({ isUpdate, isExternal }) => {
      if (!isUpdate && !isExternal && !hasOfferedUpdate) onOfflineReady?.();
    });

    // Only a first install competes with the page for the network, and so waits for `load`.
    const isControlled = Boolean(globalThis.navigator?.serviceWorker?.controller);
    const registering = workbox.register({ immediate: immediate || isControlled }).then(
      (registration) => {
        if (!registration) return;
        if (options.onRegisteredSW) options.onRegisteredSW(url, registration);
        else options.onRegistered?.(registration);
      },
      (error) => (onRegisterError ?? console.error)(error),
    );

    return async function updateServiceWorker() {
      await registering;
      if (onNeedReload) workbox.messageSkipWaiting();
      else await workbox.applyUpdate();
    };
  };
}
