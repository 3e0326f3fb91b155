import { types } from 'node:util';
import { Script } from 'node:vm';
import { BuildError } from '../BuildError';

/** Source text that goes into the worker as it is. */
export class Code {
  constructor(readonly text: string) {}
}

function parses(expression: string): boolean {
  try {
    new Script(expression);
    return true;
  } catch {
    return false;
  }
}

function refuse(at: string, what: string): never {
  throw new BuildError(
    `${at} is ${what}, which cannot be copied into the worker. Use plain objects and functions, or write the worker yourself and use injectManifest.`,
  );
}

function functionSource(fn: unknown, at: string): string {
  const source = Function.prototype.toString.call(fn);
  // The text of a method, `name() {}`, is an expression only inside an object.
  const forms = [`(${source})`, `Object.values({${source}})[0]`];
  return forms.find(parses) ?? refuse(at, 'a bound or built-in function, or uses import.meta');
}

function objectSource(value: object, at: string, parents: readonly unknown[]): string {
  const prototype: object | null = Object.getPrototypeOf(value);
  const isInstance = prototype && Object.getPrototypeOf(prototype);
  if (isInstance && Reflect.ownKeys(prototype).length > 1) {
    refuse(at, `an instance of ${value.constructor.name}`);
  }
  const fields = Object.entries(value)
    .filter(([, each]) => each !== undefined)
    .map(([key, each]) => {
      const name = key === '__proto__' ? '["__proto__"]' : JSON.stringify(key);
      return `${name}: ${serialize(each, `${at}.${key}`, parents)}`;
    });
  return `{${fields.join(', ')}}`;
}

/** An expression that makes `value` again in the worker. `at` is its option path, for errors. */
export function serialize(value: unknown, at: string, parents: readonly unknown[] = []): string {
  if (value instanceof Code) return value.text;
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return functionSource(value, at);
  if (typeof value === 'symbol') refuse(at, 'a symbol');
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null || types.isRegExp(value)) return String(value);
  if (types.isDate(value)) return `new Date(${value.getTime()})`;
  if (parents.includes(value)) refuse(at, 'a circular reference');
  const path = [...parents, value];
  if (!Array.isArray(value)) return objectSource(value, at, path);
  return `[${value.map((each, index) => serialize(each, `${at}[${index}]`, path)).join(', ')}]`;
}

/** The functions anywhere in `value`, each with its source and its option path. */
export function functionsIn(
  value: unknown,
  at: string,
  seen = new Set<unknown>(),
): { source: string; at: string }[] {
  if (typeof value === 'function') return [{ source: functionSource(value, at), at }];
  if (typeof value !== 'object' || value === null || seen.has(value)) return [];
  seen.add(value);
  return Object.entries(value).flatMap(([key, each]) =>
    functionsIn(each, Array.isArray(value) ? `${at}[${key}]` : `${at}.${key}`, seen),
  );
}
