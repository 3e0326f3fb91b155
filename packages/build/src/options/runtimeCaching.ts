import { types } from 'node:util';
import type { CacheableResponseOptions, ExpirationPluginOptions } from '@switchyard/plugins';
import { messageOf } from '../BuildError';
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
const expiration = check.doubting<ExpirationPluginOptions>(
  check.provided<ExpirationPluginOptions>(
    check.shape({
      maxEntries: check.amount,
      maxAgeSeconds: check.amount,
      matchOptions: check.object,
      purgeOnQuotaError: check.flag,
      staleIfErrorSeconds: check.amount,
    }),
    ({ maxAgeSeconds, staleIfErrorSeconds }) =>
      Boolean(staleIfErrorSeconds && !maxAgeSeconds) &&
      'has staleIfErrorSeconds, which counts from the end of maxAgeSeconds. Give that too.',
  ),
  ({ maxEntries, maxAgeSeconds, purgeOnQuotaError }) =>
    !maxEntries &&
    !maxAgeSeconds &&
    !purgeOnQuotaError &&
    'sets no limit, so nothing expires: as in Workbox, 0 means "no limit". Give maxEntries or maxAgeSeconds above 0, or use the handler NetworkOnly to store nothing.',
);

function headersProblem(headers: Record<string, string>): string | false {
  try {
    new Headers(headers);
    return false;
  } catch (error) {
    return `holds something that no response can have: ${messageOf(error)} Correct or remove it.`;
  }
}

const cacheableResponse = check.doubting<CacheableResponseOptions>(
  check.shape({
    statuses: check.listOf(check.whole),
    headers: check.provided(check.recordOf(check.text), headersProblem),
  }),
  ({ statuses, headers }) =>
    !statuses &&
    !headers &&
    'tests nothing, so error responses are cached too. Give statuses, such as [0, 200], or headers.',
);

const urlPattern = check.doubting<unknown>(
  check.is(
    'a URL, a RegExp or a function',
    (value) => check.isText(value) && value !== '' && URL.canParse(value, 'https://site.invalid'),
    types.isRegExp,
    check.isFunction,
  ),
  (value) =>
    check.isText(value) &&
    /\*|\/:[a-z]|^\^/i.test(value) &&
    `is the string ${JSON.stringify(value)}, which matches that one URL and has no wildcards. To match many URLs, use a RegExp or a function.`,
);

const queueOptions = check.shape({
  forceSyncFallback: check.flag,
  idempotencyHeader: check.is(
    'the name of a header, such as "Idempotency-Key"',
    (value) => check.isText(value) && /^[\w!#$%&'*+.^`|~-]+$/.test(value),
  ),
  judgeResponse: check.callback,
  maxAttempts: check.is('a number, 1 or more', (value) => typeof value === 'number' && value >= 1),
  maxRetentionTime: check.amount,
  onFailure: check.callback,
  onSync: check.callback,
  requestWillReplay: check.callback,
});

const broadcastOptions = check.shape({
  generatePayload: check.callback,
  headersToCheck: check.listOf(check.text),
  notifyAllClients: check.flag,
});

export const partition = check.is(
  'a function, a string or false',
  check.isFunction,
  check.isText,
  (value) => value === false,
);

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
  partition,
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
    'has networkTimeoutSeconds, which only NetworkFirst and NetworkOnly take. Remove it, or change the handler.'
  );
}

const route = check.provided(
  check.shape(
    {
      urlPattern,
      handler: (value, ...rest) => (check.isText(value) ? strategy : ownHandler)(value, ...rest),
      method: check.oneOf(['DELETE', 'GET', 'HEAD', 'OPTIONS', 'PATCH', 'POST', 'PUT']),
      options,
    },
    ['urlPattern', 'handler'],
  ),
  problemOf,
);

export const runtimeCaching: check.Check = check.listOf(route);
