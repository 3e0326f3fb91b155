import { assert } from '@switchyard/core';
import { sleep } from '@switchyard/core/internal';
import { stockStep, type Step } from '../Step';

export function assertMilliseconds(value: number, option: string): void {
  assert(
    // A longer timer would fire at once.
    typeof value === 'number' && value >= 0 && value <= 2e9,
    'invalid-option',
    __DEV__ && `"${option}" must be a number of milliseconds from 0 to 2,000,000,000.`,
    { option },
  );
}

/** Pauses this sequence, with or without a response. */
export function wait(ms: number): Step {
  assertMilliseconds(ms, 'wait');
  return stockStep({ kind: 'any', run: () => sleep(ms) });
}
