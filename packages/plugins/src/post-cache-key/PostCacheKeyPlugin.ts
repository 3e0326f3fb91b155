import { assert, type Plugin, type PluginCallbackParam } from '@switchyard/core';
import { bindHooks } from '../bindHooks';
import { readUpTo } from '../readUpTo';

export interface PostCacheKeyPluginOptions {
  /** Tells a query from a write, which then never meets the cache. It may read `request`'s body. */
  isReadOnly?: ((options: { request: Request }) => boolean | Promise<boolean>) | undefined;
  /** A request with a longer body goes to the network alone. The default is 1 MiB. */
  maxBodyBytes?: number | undefined;
}

/** Lets a strategy store the answers to POST requests that only read, each under a hash of its body. */
export class PostCacheKeyPlugin implements Plugin {
  #isReadOnly: NonNullable<PostCacheKeyPluginOptions['isReadOnly']>;
  #maxBodyBytes: number;
  /** A request's key is asked for twice: to read and to write. */
  #keys = new WeakMap<Request, Promise<Request>>();

  constructor({ isReadOnly = () => true, maxBodyBytes = 2 ** 20 }: PostCacheKeyPluginOptions = {}) {
    assert(
      typeof isReadOnly === 'function',
      'invalid-option',
      __DEV__ && 'PostCacheKeyPlugin: "isReadOnly" must be a function.',
      { option: 'isReadOnly' },
    );
    assert(
      typeof maxBodyBytes === 'number' && maxBodyBytes > 0,
      'invalid-option',
      __DEV__ && 'PostCacheKeyPlugin: "maxBodyBytes" must be a number above 0.',
      { option: 'maxBodyBytes' },
    );
    this.#isReadOnly = isReadOnly;
    this.#maxBodyBytes = maxBodyBytes;
    bindHooks(this, ['cacheKeyWillBeUsed']);
  }

  async cacheKeyWillBeUsed({
    request,
  }: PluginCallbackParam['cacheKeyWillBeUsed']): Promise<Request> {
    if (request.method !== 'POST') return request;
    const key = this.#keys.get(request) ?? this.#keyFor(request);
    this.#keys.set(request, key);
    return key;
  }

  async #keyFor(request: Request): Promise<Request> {
    const { headers } = request;
    const maxBodyBytes = this.#maxBodyBytes;
    const body = await readUpTo(request.clone(), maxBodyBytes);
    assert(
      body,
      'post-body-too-large',
      __DEV__ &&
        `The body sent to ${request.url} is over maxBodyBytes (${maxBodyBytes}), so the cache is not used for it.`,
      { url: request.url, maxBodyBytes },
    );
    // A POST as the key finds nothing and is never stored.
    if (!(await this.#isReadOnly({ request: request.clone() }))) return request;

    const content = new Blob([headers.get('content-type') ?? '', '\n', body]);
    const hash = new Uint8Array(await crypto.subtle.digest('SHA-256', await content.arrayBuffer()));
    const hex = Array.from(hash, (byte) => byte.toString(16).padStart(2, '0')).join('');
    const url = new URL(request.url);
    // In the path, where `ignoreSearch` cannot make one query answer another.
    url.pathname += `/__post-v1/${hex}`;
    // The headers say whose the answer is, and are what its `Vary` refers to.
    return new Request(url.href, { headers });
  }
}
