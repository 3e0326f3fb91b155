import { assert } from '@switchyard/core';
import type { QueueOptions } from './types';

export function assertOptions(name: string, options: QueueOptions): void {
  const check = (option: string, isValid: boolean, expected: string | false): void =>
    assert(isValid, 'invalid-option', __DEV__ && `Queue: "${option}" must be ${expected}.`, {
      option,
    });
  const { maxRetentionTime: minutes, idempotencyHeader: header } = options;

  check('name', typeof name === 'string', __DEV__ && 'a string');
  check('maxRetentionTime', (minutes ?? 0) >= 0, __DEV__ && 'a number of minutes');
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
