import type { Plugin } from '@switchyard/core';

/** Makes hooks the plugin's own and bound, as Workbox's are, so that it can be spread or destructured. */
export function bindHooks(plugin: Plugin, names: readonly (keyof Plugin)[]): void {
  const hooks = plugin as Record<string, () => unknown>;
  for (const name of names) hooks[name] = hooks[name]!.bind(plugin);
}
