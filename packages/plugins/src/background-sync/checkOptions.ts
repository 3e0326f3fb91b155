import { assert } from '@switchyard/core';
import type { ReplayOptions } from './types';

type Options = ReplayOptions & { onSync?: unknown; onFailure?: unknown };

function check(option: string, isValid: boolean, expected: string | false): void {
  assert(isValid, 'invalid-option', __DEV__ && `Queue: "${option}" must be ${expected}.`, {
    option,
  });
}

export function checkOptions(name: string, options: Options): void {
  const { maxRetentionTime, maxAttempts, idempotencyHeader: header } = options;

  check('name', typeof name === 'string' || Number.isFinite(name), __DEV__ && 'a string');
  // Workbox takes anything here, such as the NaN of a setting that is missing.
  check('maxRetentionTime', !(Number(maxRetentionTime) < 0), __DEV__ && 'a number of minutes');
  check('maxAttempts', (maxAttempts ?? 1) >= 1, __DEV__ && 'a number from 1 up');
  check(
    'idempotencyHeader',
    header == null || (typeof header === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(header)),
    __DEV__ && 'the name of a header, such as "Idempotency-Key"',
  );
  for (const option of ['onSync', 'onFailure', 'requestWillReplay', 'judgeResponse'] as const) {
    check(
      option,
      !options[option] || typeof options[option] === 'function',
      __DEV__ && 'a function',
    );
  }
}
