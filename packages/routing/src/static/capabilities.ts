import { assert } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import { childrenOf, RACE, SOURCE_NAMES, type Condition, type Rule } from './rule';

export interface InstallEvent extends ExtendableEvent {
  addRoutes(rules: object[]): Promise<void>;
}

declare const InstallEvent: new (type: string) => InstallEvent;

/** Whether the browser has static routing at all. Cheaper than asking what it understands. */
export const hasAddRoutes = (): boolean =>
  typeof InstallEvent === 'function' && 'addRoutes' in InstallEvent.prototype;

/** Both lists are empty in a browser without static routing. */
export interface StaticRoutingCapabilities {
  supportedConditions: string[];
  /** `cacheName` stands for `{cacheName}`. */
  supportedSources: string[];
}

/**
 * Whether the browser can read this rule. It converts the whole list before it registers any of it,
 * so a second rule that throws when read shows that the first passed, and makes the call fail.
 */
function canRead(condition: object, source: unknown): boolean {
  let isReached = false;
  const tripwire = {
    get condition(): never {
      isReached = true;
      throw new TypeError();
    },
  };
  try {
    new InstallEvent('probe').addRoutes([{ condition, source }, tripwire]).catch(ignore);
  } catch {
    // There is no static routing here.
  }
  return isReached;
}

/** The keys that the browser looks for in the object that `probe` hands it. */
function keysRead(probe: (spy: object) => void): string[] {
  const keys = new Set<string>();
  const get = (_: object, key: string | symbol): undefined => {
    if (typeof key === 'string') keys.add(key);
  };
  probe(new Proxy({}, { get }));
  // One WebKit build reads `_or` by mistake.
  return [...keys].filter((key) => !key.startsWith('_'));
}

/** What this browser's static routing understands. Registers nothing, and works at any time. */
export function getStaticRoutingCapabilities(): StaticRoutingCapabilities {
  const condition = { requestMethod: 'GET' };
  return {
    supportedConditions: keysRead((spy) => canRead(spy, 'network')),
    supportedSources: [
      ...SOURCE_NAMES.filter((source) => canRead(condition, source)),
      ...keysRead((spy) => canRead(condition, spy)).filter((key) => key === 'cacheName'),
    ],
  };
}

/** Whether the browser itself understands all of these condition keys. */
export function supportsConditions(names: readonly string[]): boolean {
  assert(
    Array.isArray(names),
    'invalid-option',
    __DEV__ && 'supportsConditions: pass an array of condition keys.',
  );
  const { supportedConditions } = getStaticRoutingCapabilities();
  return names.every((name: string) => supportedConditions.includes(name));
}

/** The builds that lack `or` or racing also accept patterns and sources that they then ignore. */
export const takesRules = (): boolean =>
  keysRead((spy) => canRead(spy, 'network')).includes('or') &&
  canRead({ requestMethod: 'GET' }, RACE);

/** Tells whether the browser understands all of a rule. Absent if it is to be given none. */
export function probeRules(): ((rule: Rule) => boolean) | undefined {
  if (!takesRules()) return;
  const { supportedConditions, supportedSources } = getStaticRoutingCapabilities();
  // Firefox's patterns do not ignore case when asked to, which an ExpressRoute's rule depends on.
  // eslint-disable-next-line switchyard/within-floor -- A browser with static routing has it.
  if (!new URLPattern({ pathname: '/A' }, { ignoreCase: true }).test('https://host/a')) return;
  const isKnown = (condition: Condition): boolean =>
    Object.keys(condition).every((key) => supportedConditions.includes(key)) &&
    childrenOf(condition).every(isKnown);
  return ({ condition, source }) =>
    isKnown(condition) &&
    supportedSources.includes(typeof source === 'string' ? source : 'cacheName') &&
    canRead(condition, source);
}
