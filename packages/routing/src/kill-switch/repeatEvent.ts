declare const self: ServiceWorkerGlobalScope;

/** Runs the worker's listeners for an event, and waits as the browser would. */
export async function repeatEvent(type: 'install' | 'activate'): Promise<void> {
  const pending: unknown[] = [];
  const event = Object.assign(new ExtendableEvent(type), {
    waitUntil: (work: unknown) => void pending.push(work),
    // The rules of the first install still hold.
    addRoutes: async () => {},
  });
  self.dispatchEvent(event);
  const outcomes: PromiseSettledResult<unknown>[] = [];
  while (pending.length) outcomes.push(...(await Promise.allSettled(pending.splice(0))));
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}
