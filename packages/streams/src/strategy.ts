import {
  assert,
  type RouteHandlerCallback,
  type RouteHandlerCallbackOptions,
} from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import { concatenate, concatenateToResponse, type Part } from './concatenate';

export type StreamsHandlerCallback = (options: RouteHandlerCallbackOptions) => Part;

/** A handler that calls all the functions at once, and answers with their results in order. */
export function strategy(
  sourceFunctions: readonly StreamsHandlerCallback[],
  headersInit?: HeadersInit,
): RouteHandlerCallback {
  assert(
    Array.isArray(sourceFunctions) && sourceFunctions.every((each) => typeof each === 'function'),
    'invalid-option',
    __DEV__ && 'strategy: pass an array of functions. For a fixed text, write () => text.',
    { option: 'sourceFunctions' },
  );
  return async (options) => {
    const parts: Part[] = [];
    try {
      for (const getPart of sourceFunctions) parts.push(getPart({ ...options }));
      const { done, response } = concatenateToResponse(parts, headersInit);
      options.event?.waitUntil(done.catch(ignore));
      return response;
    } catch (error) {
      // A catch handler answers instead, and nobody will read what was started.
      void concatenate(parts).stream.cancel(error);
      throw error;
    }
  };
}
