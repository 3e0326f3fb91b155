/**
 * A worker's source with core, routing and strategies in scope. `route(prefix, handler)` registers
 * by path, `spy` is a plugin that records storage errors in `failures`, and `passAll` stores anything.
 */
export const workerWith = (body) => `
  import * as core from '@switchyard/core';
  import * as routing from '@switchyard/routing';
  import * as strategies from '@switchyard/strategies';
  Object.assign(self, core, routing, strategies, { skipWaiting: self.skipWaiting });
  self.route = (prefix, handler, method) =>
    registerRoute(({ url }) => url.pathname.startsWith(prefix), handler, method);
  self.failures = [];
  self.spy = { storageDidFail: ({ mode, error }) => { failures.push(mode + ' ' + error.name); } };
  self.passAll = { cacheWillUpdate: ({ response }) => response };
  ${body}`;

export const cors = {
  'access-control-allow-origin': '*',
  'access-control-allow-headers': 'authorization',
};

/** A server route that gives these replies in turn, and then the last one. */
export const inTurn =
  (...replies) =>
  (request, response) => {
    const reply = replies[Math.min(request.hit, replies.length) - 1];
    return typeof reply === 'function' ? reply(request, response) : reply;
  };

export const page = (body) => ({ headers: { 'content-type': 'text/html' }, body });

export const redirectTo = (location) => ({ status: 302, headers: { location } });
