import { SwitchyardError } from '@switchyard/core';
import * as namespaces from '../namespaces';
import type { Switchyard } from '../Switchyard';
import { markAbsent, moduleChecker } from './absent';
import { setConfig } from './setConfig';

function refuse(module: string): never {
  throw new SwitchyardError(
    'unknown-module',
    { module },
    __DEV__ && `Switchyard has no "${module}". See docs/migrating-from-workbox.md.`,
  );
}

function create(): Switchyard {
  setConfig({ debug: false });
  const loadModule = moduleChecker(namespaces, refuse);
  return markAbsent({ ...namespaces, setConfig, loadModule }, ['googleAnalytics'], refuse);
}

/** Defines the global. A second copy of the loader leaves the first in place, and so shares its state. */
export const install = (): Switchyard => (globalThis.switchyard ??= create());
