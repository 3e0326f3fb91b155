// `useRegisterSW` for React and Vue. Each is handed its framework's function, from the app's own copy.

/** The app's options, with callbacks that also set the two flags. */
const withFlags = (options, setNeedRefresh, setOfflineReady) => ({
  immediate: true,
  ...options,
  onNeedRefresh() {
    setNeedRefresh(true);
    options?.onNeedRefresh?.();
  },
  onOfflineReady() {
    setOfflineReady(true);
    options?.onOfflineReady?.();
  },
});

export const forReact = (registerSW, useState) =>
  function useRegisterSW(options) {
    const needRefresh = useState(false);
    const offlineReady = useState(false);
    const register = () => registerSW(withFlags(options, needRefresh[1], offlineReady[1]));
    return { needRefresh, offlineReady, updateServiceWorker: useState(register)[0] };
  };

export const forVue = (registerSW, ref) =>
  function useRegisterSW(options) {
    const flags = { needRefresh: ref(false), offlineReady: ref(false) };
    const setters = Object.values(flags).map((flag) => (value) => (flag.value = value));
    return { ...flags, updateServiceWorker: registerSW(withFlags(options, ...setters)) };
  };
