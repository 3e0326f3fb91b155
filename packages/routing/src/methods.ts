import { assert } from '@switchyard/core';

export type HTTPMethod = 'DELETE' | 'GET' | 'HEAD' | 'OPTIONS' | 'PATCH' | 'POST' | 'PUT';

/** A method as people type it. */
export type MethodName = HTTPMethod | Lowercase<HTTPMethod>;

export const defaultMethod: HTTPMethod = 'GET';

export const validMethods: readonly HTTPMethod[] = [
  'DELETE',
  'GET',
  'HEAD',
  'OPTIONS',
  'PATCH',
  'POST',
  'PUT',
];

/** As in Workbox, only the development build refuses a method such as PROPFIND. */
export function toMethod(name: MethodName = defaultMethod): HTTPMethod {
  const method = String(name).toUpperCase() as HTTPMethod;
  if (__DEV__) {
    assert(
      validMethods.includes(method),
      'invalid-method',
      `"${name}" is not a method that can be routed. Use one of ${validMethods.join(', ')}.`,
    );
  }
  return method;
}
