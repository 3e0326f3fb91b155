import { assert } from '@switchyard/core';
import { defaults } from '../defaultPrecache';
import type { PrecacheController } from '../PrecacheController';
import type { GroupsManifest } from './FileLists';
import { GroupRequests, type GroupRequest } from './GroupRequests';
import { Groups, GROUPS_MESSAGE } from './Groups';

declare const self: ServiceWorkerGlobalScope;

declare global {
  interface WorkerGlobalScope {
    /** Replaced by the build if it has a `budget` or `groups`, and `undefined` otherwise. */
    __SWITCHYARD_GROUPS: GroupsManifest | undefined;
  }
}

/**
 * Stores the files that the build's `budget` and `groups` have left out of the install: when they are
 * first used, or when a page calls `saveGroup`. Call it after `precacheAndRoute`, with the placeholder
 * `__SWITCHYARD_GROUPS` of `self`. The default `controller` is the one behind `precacheAndRoute`.
 */
export function useGroups(
  manifest: GroupsManifest | undefined,
  controller?: PrecacheController,
): void {
  if (!manifest) return;
  const precache = controller?.strategy._precache ?? defaults.precache;
  assert(
    precache && !precache.groups && manifest.lists,
    'invalid-option',
    __DEV__ &&
      'useGroups: call it once, after precacheAndRoute, and pass it the __SWITCHYARD_GROUPS property of self, which the build replaces.',
  );
  const groups = new Groups(precache, manifest);
  const requests = new GroupRequests(precache, groups);
  precache.groups = groups;
  self.addEventListener('activate', (event) => event.waitUntil(groups.forgetOthers()));
  self.addEventListener('message', (event) => {
    if (event.data?.type !== GROUPS_MESSAGE) return;
    precache.lastEvent = event;
    const answering = requests.answer(event.data as GroupRequest);
    event.waitUntil(answering.then((answer) => event.ports[0]?.postMessage(answer)));
  });
}
