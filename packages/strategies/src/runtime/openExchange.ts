import { cacheEpoch, type Plugin } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import { Background } from '../gate/Background';
import { Hooks, type Call } from '../gate/Hooks';
import type { RuntimeExchange, RuntimeOptions } from './RuntimeExchange';
import { runtimeStore } from './runtimeStore';
import { writeOrder } from './WriteOrder';

/**
 * Keeps the event open until `closeExchange`. A step of an `outer` exchange began when that did, and
 * is the same user's unless its options say otherwise.
 */
export function openExchange(
  call: Call,
  options: RuntimeOptions,
  plugins: readonly Plugin[],
  outer?: RuntimeExchange,
): RuntimeExchange {
  const { request, event } = call;
  const { partition = outer?.identity } = options;
  const identity = (async () =>
    typeof partition === 'function' ? partition({ request, event }) : partition)();
  // Whoever needs it reports the failure.
  identity.catch(ignore);
  return {
    request,
    event,
    options,
    identity,
    store: runtimeStore,
    hooks: new Hooks(plugins, call),
    background: new Background(event),
    epoch: outer?.epoch ?? cacheEpoch(),
    ticket: writeOrder.enter(),
  };
}

export function closeExchange({ ticket, background }: RuntimeExchange): void {
  writeOrder.leave(ticket);
  background.release();
}
