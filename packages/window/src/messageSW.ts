import { toDelay } from './toDelay';
import type { MessageData } from './WorkboxEvent';

export interface MessageOptions {
  /** Rejects with a `TimeoutError` if no reply has come after this long. */
  timeoutSeconds?: number | undefined;
}

/** Posts `data` to a worker, and gives what the worker posts to `event.ports[0]`. */
export async function messageSW<Reply = MessageData>(
  sw: ServiceWorker | Promise<ServiceWorker>,
  data: unknown,
  { timeoutSeconds }: MessageOptions = {},
): Promise<Reply> {
  const delay = toDelay('timeoutSeconds', timeoutSeconds);
  const { port1, port2 } = new MessageChannel();
  let timer: number | undefined;
  const timeout = new Promise<never>((_, reject) => {
    if (!delay) return;
    timer = setTimeout(
      reject,
      delay,
      new DOMException('The worker did not reply.', 'TimeoutError'),
    );
  });
  const reply = new Promise<Reply>((resolve) => {
    port1.onmessage = (event) => resolve(event.data);
  });
  try {
    const worker = 'then' in sw ? await Promise.race([sw, timeout]) : sw;
    worker.postMessage(data, [port2]);
    return await Promise.race([reply, timeout]);
  } finally {
    clearTimeout(timer);
    port1.close();
  }
}
