// The modules that the Vite plugin provides. Add "@switchyard/build/client" to `types` in tsconfig.json.

declare module 'virtual:pwa-register' {
  export interface RegisterSWOptions {
    /** Installs the first worker at once, without waiting for the page's `load` event. */
    immediate?: boolean;
    /** An update is waiting. Offer it, and call the function that `registerSW` returned to take it. */
    onNeedRefresh?: () => void;
    /** The update has taken over. If you give this, reloading the page is up to you. */
    onNeedReload?: () => void;
    /** The first worker has stored the site. */
    onOfflineReady?: () => void;
    onRegisteredSW?: (url: string, registration: ServiceWorkerRegistration | undefined) => void;
    /** Called in place of `onRegisteredSW`, if that is not given. */
    onRegistered?: (registration: ServiceWorkerRegistration | undefined) => void;
    onRegisterError?: (error: Error) => void;
  }

  /** Takes the waiting update and reloads the site's tabs. Its argument has no effect. */
  export type UpdateServiceWorker = (reloadPage?: boolean) => Promise<void>;

  /** Registers the worker. It does nothing in development or on a server. */
  export function registerSW(options?: RegisterSWOptions): UpdateServiceWorker;
}

declare module 'virtual:pwa-register/react' {
  import type { RegisterSWOptions, UpdateServiceWorker } from 'virtual:pwa-register';

  /** As `useState` gives it. Spelled out, so that an app without React needs none of its types. */
  type Flag = [boolean, (value: boolean | ((previous: boolean) => boolean)) => void];

  export type { RegisterSWOptions };

  export function useRegisterSW(options?: RegisterSWOptions): {
    needRefresh: Flag;
    offlineReady: Flag;
    updateServiceWorker: UpdateServiceWorker;
  };
}

declare module 'virtual:pwa-register/vue' {
  import type { RegisterSWOptions, UpdateServiceWorker } from 'virtual:pwa-register';
  // eslint-disable-next-line @typescript-eslint/ban-ts-comment -- an error only where Vue is absent
  // @ts-ignore
  import type { Ref } from 'vue';

  export type { RegisterSWOptions };

  export function useRegisterSW(options?: RegisterSWOptions): {
    needRefresh: Ref<boolean>;
    offlineReady: Ref<boolean>;
    updateServiceWorker: UpdateServiceWorker;
  };
}
