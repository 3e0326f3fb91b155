import { logger } from '@switchyard/core';
import type { Running } from './Context';
import type { StepDefinition } from './Step';

function isDue({ kind }: StepDefinition, { answer, thrown, unanswered }: Running): boolean {
  if (kind === 'sequence') return true;
  if (kind === 'error') return !!(thrown ?? (!answer && unanswered));
  return !thrown && (kind === 'request' ? !answer : kind !== 'response' || !!answer);
}

/** Runs one sequence. What a step throws ends up in `context.thrown`. */
export async function runSteps(steps: readonly StepDefinition[], context: Running): Promise<void> {
  const { params, answer, thrown } = context;
  let isEntering = true;
  for (const step of steps) {
    // An error skips conditions, but not those that say whose error handlers these are.
    isEntering &&= !!step.admits;
    if (!isEntering && !isDue(step, context)) continue;
    try {
      if (step.kind === 'error') {
        context.thrown ??= { error: context.unanswered };
        context.hasFailed = true;
      }
      const result = await step.run(context);
      if (step.kind === 'condition' && !result) break;
      if (step.kind === 'error') context.thrown = context.unanswered = undefined;
    } catch (error) {
      if (__DEV__) logger.for(context.event).log('A step threw:', error);
      context.thrown = { error };
      if (context.answer?.response.bodyUsed) context.answer = undefined;
    }
  }
  // A sequence that came to nothing keeps its path's params to itself.
  const cameToNothing = context.answer === answer && context.thrown === thrown;
  if (cameToNothing && steps.some((step) => step.admits)) context.params = params;
}

export const sequenceOf = (children: readonly StepDefinition[]): StepDefinition => ({
  kind: 'sequence',
  children,
  run: (context) => runSteps(children, context),
});
