// What workers and third-party plugins take from `workbox-core/_private`.
import {
  cacheNames as names,
  freeStorage,
  logger as ownLogger,
  setCacheNameDetails,
} from '@switchyard/core';
import { sleep } from '@switchyard/core/internal';

declare const self: ServiceWorkerGlobalScope;

export { assert, WorkboxError } from './assert';
export { sleep as timeout };

export const cacheNames = {
  updateDetails: setCacheNameDetails,
  getGoogleAnalyticsName: (own?: string): string => own || names.googleAnalytics,
  getPrecacheName: (own?: string): string => own || names.precache,
  getRuntimeName: (own?: string): string => own || names.runtime,
  getPrefix: (): string => names.prefix,
  getSuffix: (): string => names.suffix,
};

/** Groups are flat: their title is a line like any other. */
export const logger = {
  debug: (...values: unknown[]): void => ownLogger.debug(...values),
  log: (...values: unknown[]): void => ownLogger.log(...values),
  warn: (...values: unknown[]): void => ownLogger.warn(...values),
  error: (...values: unknown[]): void => ownLogger.error(...values),
  groupCollapsed: (...values: unknown[]): void => ownLogger.log(...values),
  groupEnd: (): void => {},
};

export class Deferred<T> {
  readonly promise: Promise<T>;
  declare resolve: (value: T) => void;
  declare reject: (reason?: unknown) => void;

  constructor() {
    this.promise = new Promise((resolve, reject) => Object.assign(this, { resolve, reject }));
  }
}

/** Every supported browser can. */
export const canConstructReadableStream = (): boolean => true;
export const canConstructResponseFromBodyStream = (): boolean => true;

export const dontWaitFor = (promise: Promise<unknown>): void => void promise;

export const executeQuotaErrorCallbacks = (): Promise<void> => freeStorage({ trim: false });

export function getFriendlyURL(url: URL | string): string {
  const { href, origin } = new URL(url, location.href);
  return origin === location.origin ? href.slice(origin.length) : href;
}

export function waitUntil<T>(event: ExtendableEvent, work: () => Promise<T>): Promise<T> {
  const result = work();
  event.waitUntil(result);
  return result;
}

/** The page that a navigation is loading, if it is there within two seconds. */
export async function resultingClientExists(id?: string): Promise<Client | undefined> {
  return id ? Promise.race([self.clients.get(id), sleep(2000).then(() => undefined)]) : undefined;
}

export async function cacheMatchIgnoreParams(
  cache: Cache,
  request: Request,
  ignored: string[],
  options?: CacheQueryOptions,
): Promise<Response | undefined> {
  const essenceOf = ({ url }: Request): string => {
    const parsed = new URL(url);
    for (const name of ignored) parsed.searchParams.delete(name);
    return parsed.href;
  };
  const wanted = essenceOf(request);
  const keys =
    wanted === request.url
      ? [request]
      : await cache.keys(request, { ...options, ignoreSearch: true });
  const key = keys.find((each) => essenceOf(each) === wanted);
  return key && cache.match(key, options);
}
