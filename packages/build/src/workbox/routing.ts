import type { RouteHandler, RouteHandlerObject } from '@switchyard/core';

export * from '@switchyard/routing';
export { getDefaultRouter as getOrCreateDefaultRouter } from '@switchyard/routing';

export const normalizeHandler = (handler: RouteHandler): RouteHandlerObject =>
  typeof handler === 'function' ? { handle: handler } : handler;
