import { assert, type Plugin, type PluginCallbackParam } from '@switchyard/core';
import { keepAlive } from '@switchyard/core/internal';
import { tellPages } from './FailureReporter';
import { isOwnOrigin, isRead, withKey } from './idempotency';
import { markAsPageRequest } from './owners';
import { Queue, type QueueOptions } from './Queue';

/**
 * A form that another site may have posted. Sent anew by the worker it would look like this site's
 * own, `SameSite` cookies and all.
 */
const isForeignForm = (request: Request): boolean =>
  request.mode === 'navigate' && !isRead(request) && !isOwnOrigin(request.referrer);

/** Queues the requests that fail to reach the server, and resumes the queue when one gets through. */
export class BackgroundSyncPlugin implements Plugin {
  readonly queue: Queue;
  /** The private name by which workers written for Workbox reach the queue. */
  protected readonly _queue: Queue;

  constructor(name: string, options: QueueOptions = {}) {
    this.queue = new Queue(name, options);
    this._queue = this.queue;
    // Own properties, so that the plugin can be spread, which leave a subclass's methods in effect.
    this.fetchDidSucceed = this.fetchDidSucceed.bind(this);
    const { idempotencyHeader } = options;
    if (!idempotencyHeader) return;
    const inherited = this.requestWillFetch?.bind(this);
    // The first attempt may reach the server although it fails, so it needs the key too.
    this.requestWillFetch = async (param) => {
      const request = (await inherited?.(param)) ?? param.request;
      const isForeign = isForeignForm((param.event as FetchEvent | undefined)?.request ?? request);
      return isForeign ? request : withKey(request, idempotencyHeader);
    };
  }

  requestWillFetch?(param: PluginCallbackParam['requestWillFetch']): Request | Promise<Request>;

  fetchDidFail = async ({ request, event }: PluginCallbackParam['fetchDidFail']): Promise<void> => {
    try {
      assert(
        !isForeignForm((event as FetchEvent | undefined)?.request ?? request),
        'queue-foreign-form',
        __DEV__ &&
          `The form posted to ${request.url} was not queued, because its referrer is not this origin. Give the page a Referrer-Policy that sends a referrer, such as same-origin.`,
      );
      markAsPageRequest(request, (event as FetchEvent | undefined)?.request);
      await this.queue.pushRequest({ request });
    } catch (error) {
      // The page sees the same network error whether or not its request was queued.
      const code = (error as Error | null)?.name;
      await tellPages({ queueName: this.queue.name, reason: 'not-queued', code }, request);
      throw error;
    }
  };

  fetchDidSucceed({
    response,
    event,
  }: PluginCallbackParam['fetchDidSucceed']): Response | Promise<Response> {
    if (response.status < 500) keepAlive(event, this.queue.resume());
    return response;
  }
}
