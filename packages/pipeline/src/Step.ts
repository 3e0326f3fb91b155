import type { Running } from './Context';

/** When a step runs. A `condition` runs either way; a `sequence` leaves it to its own steps. */
export type StepKind = 'request' | 'response' | 'any' | 'condition' | 'error' | 'sequence';

/** What the runner knows of a step. The optional fields tell, before anything runs, what it will do. */
export interface StepDefinition {
  kind: StepKind;
  /** A `condition` gives whether to go on. */
  run(context: Running): unknown;
  /** It is a condition on the request alone, and this is its test. */
  admits?(request: Request): unknown;
  /** The steps of a sequence, or the branches of a race. */
  children?: readonly StepDefinition[];
  /** The cache that it writes. */
  writes?: string;
  /** The options with which it looks the request up. */
  reads?: CacheQueryOptions | undefined;
  /** Whether it has a part in a live stream. Absent: it may. */
  handlesStream?(request: Request): boolean;
}

declare const brand: unique symbol;

/** One step of a pipeline, made by a step kind such as `responseHandler` or by a stock step. */
export interface Step {
  readonly [brand]: true;
}

/** Also of pipelines, which are steps of the pipelines that they are nested in. */
export const definitions: WeakMap<object, StepDefinition> = /* @__PURE__ */ new WeakMap();

export function defineStep(definition: StepDefinition): Step {
  const step = {} as Step;
  definitions.set(step, definition);
  return step;
}

/** A step that runs none of the app's code. */
export const stockStep = (definition: StepDefinition): Step =>
  defineStep({ handlesStream: () => false, ...definition });

/** The steps that may run for `request`, as far as its method, URL and mode tell. */
export function reachable(step: StepDefinition, request: Request): StepDefinition[] {
  if (!step.children) return step.admits ? [] : [step];
  const found: StepDefinition[] = [];
  for (const child of step.children) {
    if (child.admits && !child.admits(request)) break;
    found.push(...reachable(child, request));
  }
  return found;
}
