/** Runs one of the commands in worker/messages.ts. */
export async function ask<Value>(command: string, argument?: unknown): Promise<Value> {
  const { active } = await navigator.serviceWorker.ready;
  const { port1, port2 } = new MessageChannel();
  active?.postMessage({ command, argument }, [port2]);
  const { data } = await new Promise<MessageEvent>((resolve) => (port1.onmessage = resolve));
  port1.close();
  if (data.error) throw new Error(data.error);
  return data.value;
}

/** Resolves once this site's worker controls the page. */
export async function startWorker(): Promise<void> {
  const { serviceWorker } = navigator;
  if (!serviceWorker) throw new Error('this browser offers no service workers here');
  const script = new URL('/sw.js', location.href).href;
  const isControlled = (): boolean => serviceWorker.controller?.scriptURL === script;
  // The browser looks for updates by itself.
  if (isControlled()) return;

  const { installing, waiting, active } = await serviceWorker.register(script);
  const worker = installing ?? waiting ?? active;
  while (worker?.state !== 'activated') {
    if (!worker || worker.state === 'redundant') throw new Error('it could not be installed');
    await new Promise((resolve) => worker.addEventListener('statechange', resolve, { once: true }));
  }
  // A forced reload leaves the page outside the worker's control.
  if (!isControlled()) await ask('claim');
}
