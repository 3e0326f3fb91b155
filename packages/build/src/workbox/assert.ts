import { SwitchyardError } from '@switchyard/core';

type Details = Record<string, unknown>;
type Class = abstract new (...args: never[]) => unknown;

/** Workbox's error, whose name is one of Workbox's codes. */
export class WorkboxError extends SwitchyardError {}

function demand(condition: boolean, code: string, details: Details): void {
  if (!condition) throw new WorkboxError(code, details);
}

export const assert = {
  hasMethod(object: Details, expectedMethod: string, details: Details): void {
    const has = typeof object[expectedMethod] === 'function';
    demand(has, 'missing-a-method', { ...details, expectedMethod });
  },
  isArray(value: unknown, details: Details): void {
    demand(Array.isArray(value), 'not-an-array', details);
  },
  isArrayOfClass(value: unknown, expected: Class, details: Details): void {
    const fits = Array.isArray(value) && value.every((item) => item instanceof expected);
    demand(fits, 'not-array-of-class', details);
  },
  isInstance(value: unknown, expected: Class, details: Details): void {
    const expectedClassName = expected.name;
    demand(value instanceof expected, 'incorrect-class', { ...details, expectedClassName });
  },
  isOneOf(value: unknown, validValues: unknown[], details: Details): void {
    demand(validValues.includes(value), 'invalid-value', { ...details, validValues });
  },
  isType(value: unknown, expectedType: string, details: Details): void {
    demand(typeof value === expectedType, 'incorrect-type', { ...details, expectedType });
  },
};
