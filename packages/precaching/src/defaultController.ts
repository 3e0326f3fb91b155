import { getDefaultStrategy, precache } from './defaultPrecache';
import { PrecacheController } from './PrecacheController';

let controller: PrecacheController | undefined;

/** The default precache as a controller, for workers that import Workbox's `getOrCreatePrecacheController`. */
export function getDefaultController(): PrecacheController {
  // It shares the default's listeners, so that the files are installed once.
  controller ??= Object.assign(new PrecacheController({}, getDefaultStrategy()), { precache });
  return controller;
}
