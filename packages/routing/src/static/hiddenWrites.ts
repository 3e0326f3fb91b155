import type { Handler } from '@switchyard/core';
import { RACE, type Condition } from './rule';
import { staticRouting } from './staticRouting';

const isRead = (method = ''): boolean => method === 'GET' || method === 'HEAD';

/** Only `fetch()` and forms send anything but a GET. */
const mayMatchWrite = ({ or, requestMethod, requestDestination = '' }: Condition): boolean =>
  or?.some(mayMatchWrite) ??
  (!isRead(requestMethod) && /^(|document|i?frame|object|embed)$/.test(requestDestination));

const fetchesOnly = (handler: Handler | undefined): boolean =>
  handler?.describe?.()?.source === 'network';

/** Whether a rule may send a write to the network without the worker's hearing of it. Runs at each start. */
export const mayHideWrites = (): boolean =>
  staticRouting.declared.some(
    ({ condition, source }) =>
      source !== 'fetch-event' && source !== RACE && mayMatchWrite(condition),
  ) ||
  [...staticRouting.compiled].some(
    ({ routes, defaultHandlers, catchHandler }) =>
      !catchHandler &&
      ([...defaultHandlers].some(([method, handler]) => !isRead(method) && fetchesOnly(handler)) ||
        [...routes].some(
          ([method, list]) =>
            !isRead(method) &&
            list.some(({ description, handler }) => description?.exact && fetchesOnly(handler)),
        )),
  );
