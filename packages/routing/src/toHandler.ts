import { assert, type Handler, type RouteHandler } from '@switchyard/core';

export function toHandler<Params>(given: RouteHandler<Params> | undefined): Handler {
  const handler = typeof given === 'function' ? { handle: given } : given;
  assert(
    typeof handler?.handle === 'function',
    'invalid-handler',
    __DEV__ &&
      'A handler must be a function, or an object with a handle() method such as a strategy.',
  );
  // Its route's matcher vouches for `Params`.
  return handler as Handler;
}
