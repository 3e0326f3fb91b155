// The smaller classic loader. It is built with `__DEV__` false, and so has no logs or message texts.
import * as core from '@switchyard/core';
import * as precaching from '@switchyard/precaching';
import * as strategies from '@switchyard/strategies';
import type { LoaderConfig, Switchyard } from '../Switchyard';
import { cacheableResponse, expiration, navigationPreload } from '../views';
import { markAbsent, moduleChecker } from './absent';
import * as liteRouting from './liteRouting';

const ABSENT_MODULES = [
  'backgroundSync',
  'broadcastUpdate',
  'googleAnalytics',
  'pipeline',
  'rangeRequests',
  'recipes',
  'streams',
];

const ABSENT_PLUGINS = [
  'BackgroundSyncPlugin',
  'BroadcastCacheUpdate',
  'BroadcastUpdatePlugin',
  'createPartialResponse',
  'PostCacheKeyPlugin',
  'Queue',
  'RangeRequestsPlugin',
  'responsesAreSame',
];

function refuse(module: string): never {
  throw new core.SwitchyardError(
    'unknown-module',
    { module },
    `switchyard-sw.lite.js has no "${module}". All that Switchyard has is in switchyard-sw.js.`,
  );
}

function setConfig(config?: LoaderConfig): void {
  if (config?.debug) console.warn('switchyard-sw.lite.js has no logs. Load switchyard-sw.js.');
}

function create(): object {
  const plugins = markAbsent({ ...cacheableResponse, ...expiration }, ABSENT_PLUGINS, refuse);
  const routing = markAbsent({ ...liteRouting }, ['explainRequest', 'explainRoutes'], refuse);
  const views = { cacheableResponse, expiration, navigationPreload };
  const namespaces = { core, plugins, precaching, routing, strategies, ...views };
  const loadModule = moduleChecker(namespaces, refuse);
  return markAbsent({ ...namespaces, setConfig, loadModule }, ABSENT_MODULES, refuse);
}

globalThis.switchyard ??= create() as Switchyard;
