import { SwitchyardError } from '@switchyard/core';
import * as namespaces from '../namespaces';
import type { Switchyard } from '../Switchyard';
import { setConfig } from './setConfig';

function refuse(module: string): never {
  throw new SwitchyardError(
    'unknown-module',
    { module },
    __DEV__ && `Switchyard has no "${module}". See docs/migrating-from-workbox.md.`,
  );
}

function loadModule(name: string): void {
  const key = String(name)
    .replace(/^workbox-/, '')
    .replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
  if (!Object.keys(namespaces).includes(key)) refuse(name);
}

function create(): Switchyard {
  setConfig({ debug: false });
  const created = { ...namespaces, setConfig, loadModule };
  for (const name of ['googleAnalytics', 'recipes', 'streams']) {
    Object.defineProperty(created, name, { get: () => refuse(name) });
  }
  return created;
}

/** Defines the global. A second copy of the loader leaves the first in place, and so shares its state. */
export const install = (): Switchyard => (globalThis.switchyard ??= create());
