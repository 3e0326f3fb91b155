import { assert, type Plugin } from '@switchyard/core';

export type Identity = string | number | null | undefined;

/**
 * Whose a request is. A stored response is served to the same identity alone. With no identity it
 * is the `Authorization` header; `false` shares responses among all.
 */
export type Partition =
  | false
  | string
  | ((options: { request: Request; event: ExtendableEvent }) => Identity | Promise<Identity>);

export interface StrategyOptions {
  cacheName?: string | undefined;
  plugins?: Plugin[] | undefined;
  /** Not used for navigations, whose mode they would change. */
  fetchOptions?: RequestInit | undefined;
  matchOptions?: CacheQueryOptions | undefined;
  partition?: Partition | undefined;
  /** A fetch with no response headers after this long fails. */
  networkDeadlineSeconds?: number | undefined;
}

/** The options as a strategy holds them. */
export interface StrategySettings extends StrategyOptions {
  cacheName: string;
  plugins: Plugin[];
}

function isValid(option: string, value: unknown): boolean {
  // A timer of much longer would fire at once.
  if (/^network.*Seconds$/.test(option)) return (value as number) >= 0 && (value as number) <= 2e6;
  if (option === 'freshForSeconds') return (value as number) >= 0;
  if (option === 'plugins' || option === 'fallbackStatuses')
    return Array.isArray(value) && value.every(Boolean);
  // `true` would make everyone the same user.
  return option !== 'partition' || value !== true;
}

export function assertOptions(options: object): void {
  for (const [option, value] of Object.entries(options)) {
    assert(
      !value || isValid(option, value),
      'invalid-option',
      __DEV__ &&
        `Strategy: "${option}" is not valid. Give times in seconds (0 to 2,000,000), "plugins" and "fallbackStatuses" as arrays without gaps, and "partition" as a function, a string or false.`,
      { option },
    );
  }
}
