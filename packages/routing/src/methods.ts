import { assert } from '@switchyard/core';

export type HTTPMethod = 'DELETE' | 'GET' | 'HEAD' | 'OPTIONS' | 'PATCH' | 'POST' | 'PUT';

/** A method as people type it. */
export type MethodName = HTTPMethod | Lowercase<HTTPMethod>;

/** The method of a route that names none. */
export const defaultMethod: HTTPMethod = 'GET';

/** The methods that a route can have. */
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
