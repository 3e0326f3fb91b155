declare const self: ServiceWorkerGlobalScope;

/** False while this worker installs or waits, when the queue still belongs to the one before it. */
export function isActive(): boolean {
  const { active, installing, waiting } = self.registration;
  const own = self.serviceWorker as ServiceWorker | undefined;
  // A browser without `self.serviceWorker` does not say which of them this one is.
  return own ? own.state.startsWith('activ') : !!active && !installing && !waiting;
}
