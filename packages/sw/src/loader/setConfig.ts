import { assert, logger } from '@switchyard/core';
import type { LoaderConfig } from '../Switchyard';
import { setDevFlag } from './devFlag';

export function setConfig(config: LoaderConfig = {}): void {
  assert(
    config && typeof config === 'object',
    'invalid-option',
    __DEV__ && 'setConfig: pass an object, such as {debug: true}.',
    { option: 'config' },
  );
  const debug = Boolean(config.debug ?? __DEV__);
  // Saying it twice keeps a level that the worker has set in between.
  if (debug === __DEV__) return;
  setDevFlag(debug);
  logger.setLevel(debug ? 'debug' : 'silent');
}
