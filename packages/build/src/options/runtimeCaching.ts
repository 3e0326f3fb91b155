import { types } from 'node:util';
import type { CacheableResponseOptions, ExpirationPluginOptions } from '@switchyard/plugins';
import type { RuntimeCaching } from '../types';
import * as check from './checks';

const strategy = check.oneOf([
  'CacheFirst',
  'CacheOnly',
  'NetworkFirst',
  'NetworkOnly',
  'StaleWhileRevalidate',
]);

const ownHandler = check.is(
  "a strategy's name, a function or {handle}",
  check.isFunction,
  (value) => check.isObject(value) && check.isFunction(value.handle),
);

// What a plugin's constructor would refuse is refused here, where it cannot reach a visitor.
const expiration = check.provided<ExpirationPluginOptions>(
  check.shape({
    maxEntries: check.whole,
    maxAgeSeconds: check.amount,
    matchOptions: check.object,
    purgeOnQuotaError: check.flag,
  }),
  ({ maxEntries, maxAgeSeconds }) =>
    !maxEntries && !maxAgeSeconds && 'needs maxEntries or maxAgeSeconds, above 0.',
);

const cacheableResponse = check.provided<CacheableResponseOptions>(
  check.shape({ statuses: check.listOf(check.whole), headers: check.recordOf(check.text) }),
  ({ statuses, headers }) => !statuses && !headers && 'needs statuses or headers.',
);

const queueOptions = check.shape({
  forceSyncFallback: check.flag,
  maxRetentionTime: check.amount,
  onSync: check.callback,
});

const broadcastOptions = check.shape({
  generatePayload: check.callback,
  headersToCheck: check.listOf(check.text),
  notifyAllClients: check.flag,
});

const options = check.shape({
  backgroundSync: check.shape({ name: check.name, options: queueOptions }, ['name']),
  broadcastUpdate: check.shape({
    channelName: check.withoutEffect('pages get the update through postMessage'),
    options: broadcastOptions,
  }),
  cacheableResponse,
  cacheName: check.textOrNull,
  expiration,
  fetchOptions: check.object,
  matchOptions: check.object,
  networkTimeoutSeconds: check.amount,
  plugins: check.listOf(check.object),
  precacheFallback: check.shape({ fallbackURL: check.name }, ['fallbackURL']),
  rangeRequests: check.flag,
});

function problemOf({ handler, options }: RuntimeCaching): string | false {
  if (options?.expiration && !options.cacheName) {
    return 'needs options.cacheName, or its expiration would delete what other routes have stored.';
  }
  return (
    Boolean(options?.networkTimeoutSeconds) &&
    handler !== 'NetworkFirst' &&
    handler !== 'NetworkOnly' &&
    'has networkTimeoutSeconds, which only NetworkFirst and NetworkOnly take.'
  );
}

const route = check.provided(
  check.shape(
    {
      urlPattern: check.is(
        'a URL, a RegExp or a function',
        (value) => check.isText(value) && value !== '',
        types.isRegExp,
        check.isFunction,
      ),
      handler: (value, ...rest) => (check.isText(value) ? strategy : ownHandler)(value, ...rest),
      method: check.oneOf(['DELETE', 'GET', 'HEAD', 'OPTIONS', 'PATCH', 'POST', 'PUT']),
      options,
    },
    ['urlPattern', 'handler'],
  ),
  problemOf,
);

export const runtimeCaching: check.Check = check.listOf(route);
