import { assert } from '@switchyard/core';

export interface CacheableResponseOptions {
  /** The response must have one of these statuses. An opaque response has 0. */
  statuses?: readonly number[] | undefined;
  /** The response must have at least one of these headers, with exactly this value. */
  headers?: Readonly<Record<string, string>> | undefined;
}

/** Tests a response's status and headers. With both options, both must pass. */
export class CacheableResponse {
  #statuses: readonly number[] | undefined;
  #headers: [name: string, value: string][] | undefined;

  constructor({ statuses, headers }: CacheableResponseOptions = {}) {
    // As in Workbox, only the development build refuses a test that lets everything pass.
    assert(
      !__DEV__ || statuses || headers,
      'statuses-or-headers-required',
      __DEV__ && 'CacheableResponse: give "statuses", "headers" or both.',
    );
    assert(
      !statuses || (Array.isArray(statuses) && (!__DEV__ || statuses.every(Number.isInteger))),
      'invalid-option',
      __DEV__ && 'CacheableResponse: "statuses" must be an array of numbers.',
      { option: 'statuses' },
    );
    assert(
      !headers || typeof headers === 'object',
      'invalid-option',
      __DEV__ && 'CacheableResponse: "headers" must be an object of names and values.',
      { option: 'headers' },
    );
    this.#statuses = statuses;
    // A name that no header can have throws here, and not at each request.
    this.#headers = headers && [...new Headers(headers)];
  }

  isResponseCacheable({ status, headers }: Response): boolean {
    return (
      (this.#statuses?.includes(status) ?? true) &&
      (this.#headers?.some(([name, value]) => headers.get(name) === value) ?? true)
    );
  }
}
