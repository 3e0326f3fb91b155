import type { Plugin } from '@switchyard/core';
import { Background } from '../gate/Background';
import type { Exchange, Fetched } from '../gate/Exchange';
import { Hooks, type Call } from '../gate/Hooks';
import { send } from '../gate/send';
import { Asker, type RuntimeOptions } from './Asker';
import { fetchAlone, withDeadline } from './fetchAlone';
import { fetchShared } from './fetchShared';
import { RuntimeStore } from './RuntimeStore';

/** An exchange with the runtime caches, as strategies and pipelines make them. */
export interface RuntimeExchange extends Exchange {
  readonly event: ExtendableEvent;
  readonly options: RuntimeOptions;
  readonly store: RuntimeStore;
  readonly hooks: Hooks;
  readonly asker: Asker;
  readonly background: Background;
}

/** Keeps the event open until `closeExchange`. `outer` is who asks, if this is a step of another request. */
export function openExchange(
  call: Call,
  options: RuntimeOptions,
  plugins: readonly Plugin[],
  outer?: Asker,
): RuntimeExchange {
  const { request, event } = call;
  const hooks = new Hooks(plugins, call);
  const asker = new Asker(call, options, outer);
  const background = new Background(event);
  const store = new RuntimeStore(options, asker, hooks, background.release);
  return { request, event, options, store, hooks, asker, background };
}

export function closeExchange({ store, background }: RuntimeExchange): void {
  store.close();
  background.release();
}

/** `send`, within the deadline. With `share`, equivalent requests under way make one fetch. */
export function sendInTime(
  exchange: RuntimeExchange,
  request: Request,
  share?: boolean,
): Promise<Fetched> {
  const { options, asker, event } = exchange;
  return send(exchange, request, {
    transport: (ready) =>
      share ? fetchShared(ready, options, asker, event) : fetchAlone(ready, options),
    limit: (preload) => withDeadline(preload, options),
  });
}
