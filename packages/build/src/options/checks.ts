import { inspect, types } from 'node:util';
import { nearest } from './nearest';

export interface Findings {
  errors: string[];
  warnings: string[];
}

/** Notes what is wrong with `value`, which is at the option path `at`. */
export type Check = (value: unknown, at: string, findings: Findings) => void;

export type Fields = Record<string, Check>;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !types.isRegExp(value);

export const isText = (value: unknown): value is string => typeof value === 'string';

export const isFunction = (value: unknown): boolean => typeof value === 'function';

/** `expected` completes "must be …". */
export function is(expected: string, ...tests: ((value: unknown) => boolean)[]): Check {
  return (value, at, { errors }) => {
    if (tests.some((test) => test(value))) return;
    const shown = inspect(value, {
      depth: 0,
      breakLength: Infinity,
      maxArrayLength: 5,
      maxStringLength: 200,
    });
    errors.push(`${at || 'The options'} must be ${expected}, not ${shown}.`);
  };
}

export const anything: Check = () => {};
export const text = is('a string', isText);
export const name = is('a string that is not empty', (value) => isText(value) && value !== '');
export const textOrNull = is('a string or null', isText, (value) => value === null);
export const flag = is('true or false', (value) => typeof value === 'boolean');
export const amount = is('a number, 0 or more', (value) => typeof value === 'number' && value >= 0);
export const whole = is('a whole number', (value) => Number.isInteger(value) && Number(value) >= 0);
export const regExp = is('a RegExp', types.isRegExp);
export const callback = is('a function', isFunction);
export const object = is('an object', isObject);

export function oneOf(names: readonly string[]): Check {
  return (value, at, { errors }) => {
    if (isText(value) && names.includes(value)) return;
    const hint = isText(value) ? ` Did you mean "${nearest(value, names)}"?` : '';
    errors.push(`${at} must be one of ${names.join(', ')}, not ${inspect(value)}.${hint}`);
  };
}

export function listOf(item: Check): Check {
  return (value, at, findings) => {
    if (!Array.isArray(value)) return is('an array')(value, at, findings);
    for (const [index, each] of value.entries()) item(each, `${at}[${index}]`, findings);
  };
}

export function recordOf(item: Check): Check {
  return (value, at, findings) => {
    if (!isObject(value)) return object(value, at, findings);
    for (const [key, each] of Object.entries(value)) {
      item(each, `${at}[${JSON.stringify(key)}]`, findings);
    }
  };
}

/** An object with no keys but these. A key that is `undefined` counts as absent. */
export function shape(fields: Fields, required: readonly string[] = []): Check {
  return (value, at, findings) => {
    if (!isObject(value)) return object(value, at, findings);
    const path = (key: string): string => (at ? `${at}.${key}` : key);
    for (const [key, each] of Object.entries(value)) {
      if (each === undefined) continue;
      if (Object.hasOwn(fields, key)) {
        fields[key]!(each, path(key), findings);
      } else {
        const meant = nearest(key, Object.keys(fields));
        findings.errors.push(`"${path(key)}" is not an option here. Did you mean "${meant}"?`);
      }
    }
    for (const key of required) {
      if (value[key] === undefined) findings.errors.push(`${path(key)} is required.`);
    }
  };
}

/** Once a value has passed `check`, asks `problemOf` what else is wrong with it. */
export function provided<T>(check: Check, problemOf: (value: T) => string | false): Check {
  return (value, at, findings) => {
    const before = findings.errors.length;
    check(value, at, findings);
    const problem = findings.errors.length === before && problemOf(value as T);
    if (problem) findings.errors.push(at ? `${at} ${problem}` : problem);
  };
}

/** Like `provided`, for a value that builds but will not do what it seems to say. */
export function doubting<T>(check: Check, doubtOf: (value: T) => string | false): Check {
  return (value, at, findings) => {
    const before = findings.errors.length;
    check(value, at, findings);
    const doubt = findings.errors.length === before && doubtOf(value as T);
    if (doubt) findings.warnings.push(`${at} ${doubt}`);
  };
}

/** An option of Workbox's that means nothing here. `harmless` asks for what is done anyway. */
export function withoutEffect(why: string, harmless?: boolean): Check {
  return (value, at, { warnings }) => {
    if (value !== harmless) warnings.push(`${at} has no effect: ${why}.`);
  };
}
