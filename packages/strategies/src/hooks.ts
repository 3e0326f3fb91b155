import { logger, type PluginCallbackParam } from '@switchyard/core';
import type { StrategyHandler } from './StrategyHandler';

export type HookName = keyof PluginCallbackParam;

/** A hook's argument as its caller gives it. Each plugin's `state` is added for it. */
export type HookArgument<Name extends HookName> = {
  [Key in keyof Omit<PluginCallbackParam[Name], 'state' | 'request' | 'event'>]:
    PluginCallbackParam[Name][Key] | undefined;
} & { request?: Request; event?: ExtendableEvent };

/** Passes `value` through each plugin's hook in turn. `toArgument` says where the hook gets it. */
export async function passThrough<Name extends HookName, Value>(
  handler: StrategyHandler,
  name: Name,
  value: Value,
  toArgument: (value: Value) => HookArgument<Name>,
): Promise<Value> {
  for (const hook of handler.iterateCallbacks(name))
    value = (await hook(toArgument(value))) as Value;
  return value;
}

/** All that a storage error leads to. */
export async function reportStorageError(
  handler: StrategyHandler,
  argument: HookArgument<'storageDidFail'>,
): Promise<undefined> {
  if (__DEV__)
    logger.warn(`Could not ${argument.mode} the cache for`, handler.request.url, argument.error);
  await handler.runCallbacks('storageDidFail', argument).catch((error: unknown) => {
    if (__DEV__) logger.error('A storageDidFail hook threw:', error);
  });
}
