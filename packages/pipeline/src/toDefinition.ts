import { assert, type Handler } from '@switchyard/core';
import type { StepParams } from './Context';
import { handlerStep } from './handlerStep';
import { requestHandler, type StepCallback } from './kinds';
import { definitions, type Step, type StepDefinition } from './Step';

/** A step, a nested pipeline, a strategy or other handler, or a function that may give a response. */
export type StepInput<Params = StepParams> = Step | StepCallback<Params> | Handler<never>;

/** Pipelines with options. A run has one identity and one set of plugins, so they cannot be nested. */
export const outermost: WeakSet<object> = /* @__PURE__ */ new WeakSet();

export function toDefinition(input: StepInput<never>, index: number): StepDefinition {
  assert(
    !outermost.has(input),
    'nested-pipeline-options',
    __DEV__ &&
      'A pipeline with options cannot be nested. Give the options to the outermost pipeline, or give this one a route of its own.',
  );
  const known = definitions.get(typeof input === 'function' ? requestHandler(input) : input);
  if (known) return known;
  const handler = input as unknown as Handler | undefined;
  assert(
    typeof handler?.handle === 'function',
    'invalid-step',
    __DEV__ &&
      `Step ${index + 1} must be a step, a function, a strategy or a pipeline, but is ${input === null ? 'null' : typeof input}. A path comes first, and only in get(), post() and the like.`,
    { index },
  );
  return handlerStep(handler);
}
