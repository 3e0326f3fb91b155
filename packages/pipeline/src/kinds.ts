import { assert } from '@switchyard/core';
import { discard } from '@switchyard/core/internal';
import type { Context, StepParams } from './Context';
import { FetchData } from './FetchData';
import { defineStep, definitions, type Step, type StepKind } from './Step';

type MaybeResponse = Response | null | undefined | void;

/** Giving nothing leaves the response as it is. */
export type StepCallback<Params = StepParams, Extra = unknown> = (
  data: FetchData<Params> & Extra,
) => MaybeResponse | Promise<MaybeResponse>;

type WithResponse = { response: Response };
type Callback = (data: never) => unknown;

const views: WeakMap<Context, FetchData> = /* @__PURE__ */ new WeakMap();

/** Makes `data` the one that the steps of `context` get. */
export const showAs = (context: Context, data: FetchData): unknown => views.set(context, data);

function caller(callback: Callback): (context: Context) => Promise<unknown> {
  assert(
    typeof callback === 'function',
    'invalid-step',
    __DEV__ && `A step kind such as responseHandler() takes a function, not ${typeof callback}.`,
  );
  return async (context) => {
    if (!views.has(context)) showAs(context, new FetchData(context));
    const result = await callback(views.get(context) as never);
    assert(
      !definitions.has(result as object),
      'invalid-step-result',
      __DEV__ && 'A step gave another step. Call stock steps: fromNetwork(), not fromNetwork.',
    );
    return result;
  };
}

function answering(kind: StepKind, callback: Callback): Step {
  const call = caller(callback);
  return defineStep({
    kind,
    async run(context) {
      const response = await call(context);
      if (response) context.give(response as Response);
    },
  });
}

function background(kind: StepKind, callback: Callback): Step {
  const call = caller(callback);
  return defineStep({
    kind,
    run(context) {
      const fork = context.fork();
      const copy = context.answer?.response.clone();
      if (copy) fork.answer = { response: copy };
      fork.waitUntil(call(fork));
      void (async () => {
        for (const work of fork.work) await work;
        discard(copy);
      })();
    },
  });
}

/** Runs while there is no response, and may give one. A bare function does the same. */
export const requestHandler = <Params = StepParams>(callback: StepCallback<Params>): Step =>
  answering('request', callback);

/** Runs when there is a response, and may replace it. */
export const responseHandler = <Params = StepParams>(
  callback: StepCallback<Params, WithResponse>,
): Step => answering('response', callback);

/** Runs either way, and may give or replace the response. */
export const anyHandler = <Params = StepParams>(callback: StepCallback<Params>): Step =>
  answering('any', callback);

/** Runs when an earlier step threw. Clears the error, and may give a response. */
export const errorHandler = <Params = StepParams>(callback: StepCallback<Params>): Step =>
  answering('error', callback);

/** Background work when there is a response, of which it gets its own copy. Delays nothing. */
export const responseWaitUntilHandler = <Params = StepParams>(
  callback: (data: FetchData<Params> & WithResponse) => unknown,
): Step => background('response', callback);

/** Background work, with or without a response. Delays nothing. */
export const waitUntilHandler = <Params = StepParams>(
  callback: (data: FetchData<Params>) => unknown,
): Step => background('any', callback);

/** A falsy result, or a promise of one, skips the rest of this sequence. */
export const conditionalHandler = <Params = StepParams>(
  callback: (data: FetchData<Params>) => unknown,
): Step => defineStep({ kind: 'condition', run: caller(callback) });
