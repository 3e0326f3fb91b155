import { cacheEpoch } from '@switchyard/core';
import { digest, ignore } from '@switchyard/core/internal';
import type { GateOptions } from '../gate/Exchange';
import type { Call } from '../gate/Hooks';

type Identity = string | number | null | undefined;

/**
 * Whose a request is. A stored response is served to the same identity alone. With no identity it
 * is the `Authorization` header; `false` shares responses among all.
 */
export type Partition =
  | false
  | string
  | ((options: { request: Request; event: ExtendableEvent }) => Identity | Promise<Identity>);

export interface RuntimeOptions extends GateOptions {
  partition?: Partition | undefined;
}

/** Who makes a request, as of when it began. */
export class Asker {
  /** The `cacheEpoch` in which it began. */
  readonly epoch: number;
  /** By the `partition` option. */
  readonly identity: Promise<Identity | false>;
  #options: RuntimeOptions;

  /** A request that is a step of another began when that did, and by default is the same user's. */
  constructor({ request, event }: Call, options: RuntimeOptions, outer?: Asker) {
    const { partition = outer?.identity } = options;
    this.epoch = outer?.epoch ?? cacheEpoch();
    this.identity = (async () =>
      typeof partition === 'function' ? partition({ request, event }) : partition)();
    // Whoever needs it reports the failure.
    this.identity.catch(ignore);
    this.#options = options;
  }

  /** The headers that `request` goes out with: those in `fetchOptions` replace its own. */
  headersOf(request: Request): Headers {
    const given = this.#options.fetchOptions?.headers;
    return given ? new Headers(given) : request.headers;
  }

  /** A hash of whose an answer is, or `null` if it is anyone's. The first of `requests` with a credential counts. */
  async ownerOf(...requests: Request[]): Promise<string | null> {
    const given = await this.identity;
    if (given === false) return null;
    // An empty identity must not make one user of all who have a credential.
    const credentials = requests.map((request) => this.headersOf(request).get('authorization'));
    const identity = given || given === 0 ? given : credentials.find((each) => each !== null);
    return identity === undefined
      ? null
      : digest(256, new TextEncoder().encode(JSON.stringify(identity)));
  }
}
