import { discard } from '@switchyard/core/internal';
import type { Fetched } from '../gate/Exchange';
import { send } from '../gate/send';
import { fetchAlone, withDeadline } from './fetchAlone';
import { fetchShared } from './fetchShared';
import type { RuntimeExchange } from './RuntimeExchange';

/** `send`, within the deadline. With `share`, equivalent requests under way make one fetch. */
export const sendInTime = (
  exchange: RuntimeExchange,
  request: Request,
  share?: boolean,
): Promise<Fetched> =>
  send(exchange, request, {
    fetch: (ready) => (share ? fetchShared : fetchAlone)(exchange, ready),
    limit: (preload) => withDeadline(exchange, preload, discard),
  });
