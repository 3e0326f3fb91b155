import { messageSW, Workbox } from '@switchyard/window';

export const wb = new Workbox('/sw.js', { updateIntervalSeconds: 60 });

/** Runs one of the commands in worker/messages.ts, in the active worker and not one that waits. */
export async function ask<Value>(command: string, argument?: unknown): Promise<Value> {
  const { active } = await navigator.serviceWorker.ready;
  const reply = await messageSW<{ value: Value; error?: string }>(active!, { command, argument });
  if (reply.error) throw new Error(reply.error);
  return reply.value;
}

/** Resolves once this site's worker controls the page. */
export async function startWorker(): Promise<void> {
  const registration = await wb.register();
  if (!registration) throw new Error('this browser offers no service workers here');
  await new Promise((resolve, reject) => {
    void wb.active.then(resolve);
    wb.addEventListener('redundant', () => reject(new Error('it could not be installed')));
  });
  // A forced reload leaves the page outside the worker's control.
  if (!navigator.serviceWorker.controller) await ask('claim');
  await wb.controlling;
}
