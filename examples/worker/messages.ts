import { clearRuntimeCaches } from '@switchyard/core';
import { explainRequest, explainRoutes, type RequestOutline } from '@switchyard/routing';

declare const self: ServiceWorkerGlobalScope;

const commands: Record<string, (argument: RequestOutline) => Promise<unknown>> = {
  claim: () => self.clients.claim(),
  clear: () => clearRuntimeCaches({ keep: ['example-installed'] }),
  explainRequest: (request) => explainRequest(request),
  explainRoutes: () => explainRoutes(),
};

/** Runs the page's commands, and replies on the message's port. */
export function answerMessages(): void {
  self.addEventListener('message', (event) => {
    if (event.data?.type === 'SKIP_WAITING') void self.skipWaiting();
    const [port] = event.ports;
    const command = commands[event.data?.command];
    if (!port || !command) return;
    event.waitUntil(
      command(event.data.argument).then(
        (value) => port.postMessage({ value }),
        (error: Error) => port.postMessage({ error: error.message }),
      ),
    );
  });
}
