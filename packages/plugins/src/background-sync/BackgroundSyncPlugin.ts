import { assert, type Plugin, type PluginCallbackParam } from '@switchyard/core';
import { keepAlive } from '../keepAlive';
import { isOwnOrigin, isRead, withKey } from './idempotency';
import { Queue } from './Queue';
import { tellPages } from './report';
import type { QueueOptions } from './types';

/**
 * A form that another site may have posted. Sent anew by the worker it would look like this site's
 * own, `SameSite` cookies and all.
 */
const isForeignForm = (request: Request): boolean =>
  request.mode === 'navigate' && !isRead(request) && !isOwnOrigin(request.referrer);

/** Queues the requests that fail to reach the server, and resumes the queue when one gets through. */
export class BackgroundSyncPlugin implements Plugin {
  readonly queue: Queue;
  requestWillFetch?: Plugin['requestWillFetch'];

  constructor(name: string, options: QueueOptions = {}) {
    this.queue = new Queue(name, options);
    const { idempotencyHeader } = options;
    // The first attempt may reach the server although it fails, so it needs the key too.
    if (idempotencyHeader) {
      this.requestWillFetch = ({ request, event }) =>
        isForeignForm((event as FetchEvent).request ?? request)
          ? request
          : withKey(request, idempotencyHeader);
    }
  }

  fetchDidFail = async ({ request, event }: PluginCallbackParam['fetchDidFail']): Promise<void> => {
    try {
      assert(
        !isForeignForm((event as FetchEvent | undefined)?.request ?? request),
        'queue-foreign-form',
        __DEV__ &&
          `The form posted to ${request.url} was not queued, because its referrer is not this origin.`,
      );
      await this.queue.pushRequest({ request });
    } catch (error) {
      // The page sees the same network error whether or not its request was queued.
      const code = (error as Error | null)?.name;
      await tellPages({ queueName: this.queue.name, reason: 'not-queued', code }, request);
      throw error;
    }
  };

  fetchDidSucceed = ({ response, event }: PluginCallbackParam['fetchDidSucceed']): Response => {
    if (response.status < 500) keepAlive(event, this.queue.resume());
    return response;
  };
}
