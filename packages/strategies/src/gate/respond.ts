// The hooks around a whole request: from `handlerWillStart` to `handlerDidComplete`.
import { logger } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import type { Background } from './Background';
import type { Hooks } from './Hooks';
import { noResponse } from './noResponse';

type Handle = () => Promise<Response | undefined>;

async function answer(hooks: Hooks, handle: Handle): Promise<Response> {
  await hooks.run('handlerWillStart', {});
  let response: Response | null | undefined | void;
  try {
    const handled = await handle();
    response = handled && handled.type !== 'error' ? handled : noResponse(hooks.call.request);
  } catch (error) {
    for (const hook of hooks.each('handlerDidError'))
      response ||= await hook({ error: error as Error });
    if (!response) throw error;
  }
  return hooks.pass('handlerWillRespond', response, (value) => ({ response: value }));
}

async function complete(
  hooks: Hooks,
  background: Background,
  answered: Promise<Response>,
): Promise<void> {
  const response = await answered.catch(ignore);
  void background.add(hooks.run('handlerDidRespond', { response }));
  const error = await background.done().then(ignore, (thrown: Error) => thrown);
  await hooks.run('handlerDidComplete', { response, error });
  if (error) throw error;
}

/** The response, and the end of all work for it. The second rejects if background work failed. */
export function respond(
  { hooks, background }: { hooks: Hooks; background: Background },
  handle: Handle,
  onEnd: () => void,
): [Promise<Response>, Promise<void>] {
  const response = answer(hooks, handle);
  const done = complete(hooks, background, response).finally(onEnd);
  done.catch((error: unknown) => {
    if (__DEV__) logger.error('Background work failed for', hooks.call.request.url, error);
  });
  return [response, done];
}
