import { assert } from '@switchyard/core';

function isValid(option: string, value: unknown): boolean {
  // A timer of much longer would fire at once.
  if (/^network.*Seconds$/.test(option)) return (value as number) >= 0 && (value as number) <= 2e6;
  if (option === 'freshForSeconds') return (value as number) >= 0;
  if (option === 'plugins' || option === 'fallbackStatuses')
    return Array.isArray(value) && value.every(Boolean);
  // `true` would make everyone the same user.
  return option !== 'partition' || value !== true;
}

export function assertOptions(options: object): void {
  for (const [option, value] of Object.entries(options)) {
    assert(
      !value || isValid(option, value),
      'invalid-option',
      __DEV__ &&
        `Strategy: "${option}" is not valid. Give times in seconds (0 to 2,000,000), "plugins" and "fallbackStatuses" as arrays without gaps, and "partition" as a function, a string or false.`,
      { option },
    );
  }
}
