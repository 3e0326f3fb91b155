import { logger } from '@switchyard/core';
import { hasAddRoutes, type InstallEvent } from './capabilities';
import { watchPrecaches } from './precached';
import type { Rule } from './rule';

declare const self: ServiceWorkerGlobalScope;

async function addRules(event: InstallEvent, makeRules: () => Promise<Rule[]>): Promise<void> {
  try {
    const rules = await makeRules();
    // In one call, because Chromium checks its limit for each call and crashes on the sum.
    if (rules.length) await event.addRoutes(rules);
  } catch (error) {
    if (__DEV__) logger.warn('No static rules were registered; the fetch handler has them.', error);
  }
}

/** Gives the browser the rules at install, and keeps the precaches ready for them. Call it once, in the first run. */
export function giveRules(makeRules: () => Promise<Rule[]>): void {
  self.addEventListener('install', (event) =>
    event.waitUntil(addRules(event as InstallEvent, makeRules)),
  );
  if (hasAddRoutes()) watchPrecaches();
}
