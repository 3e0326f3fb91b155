import {
  assert,
  type Handler,
  type ManualHandlerCallbackOptions,
  type RouteMatchCallbackOptions,
} from '@switchyard/core';
import { Route, Router, type PathParams } from '@switchyard/routing';
import type { StrategyOptions } from '@switchyard/strategies';
import { assertOptions } from '@switchyard/strategies/internal';
import { Context, contexts, type Running } from './Context';
import type { FetchData } from './FetchData';
import { showAs } from './kinds';
import { runToResponse, sequenceOf, startRun } from './run';
import { definitions, reachable, type StepDefinition } from './Step';
import { ifMethod, ifUrl } from './steps/conditions';
import { outermost, toDefinition, type StepInput } from './toDefinition';

export type PipelineOptions = Pick<
  StrategyOptions,
  'partition' | 'plugins' | 'networkDeadlineSeconds'
>;

/** Adds a sub-sequence for one method and, if given, one path or RegExp. */
export interface AddSteps<Result> {
  <Path extends string>(path: Path, ...steps: StepInput<NoInfer<PathParams<Path>>>[]): Result;
  (regExp: RegExp, ...steps: StepInput<string[]>[]): Result;
  (...steps: StepInput[]): Result;
}

const contains = (step: StepDefinition, other: StepDefinition): boolean =>
  step === other || !!step.children?.some((child) => contains(child, other));

/** A line of steps that answers requests: by itself, as a route's handler, or as a step of another. */
export class Pipeline implements Handler {
  readonly get: AddSteps<this> = this.#adder('GET');
  readonly post: AddSteps<this> = this.#adder('POST');
  readonly put: AddSteps<this> = this.#adder('PUT');
  readonly delete: AddSteps<this> = this.#adder('DELETE');
  readonly patch: AddSteps<this> = this.#adder('PATCH');
  readonly all: AddSteps<this> = this.#adder();

  #steps: StepDefinition[] = [];
  #root = sequenceOf(this.#steps);
  #options: StrategyOptions;
  #isListening = false;

  constructor(options: PipelineOptions = {}) {
    assert(
      Object.keys(options).every((key) =>
        /^(partition|plugins|networkDeadlineSeconds)$/.test(key),
      ) &&
        typeof options === 'object' &&
        !definitions.has(options),
      'invalid-option',
      __DEV__ &&
        'Pipeline: the options are partition, plugins and networkDeadlineSeconds. Steps go to add(), get() and the like.',
      { option: 'options' },
    );
    assertOptions(options);
    const { partition, networkDeadlineSeconds } = options;
    const plugins = [...(options.plugins ?? [])];
    this.#options = { partition, plugins, networkDeadlineSeconds };
    definitions.set(this, this.#root);
    if (partition !== undefined || plugins.length || networkDeadlineSeconds) outermost.add(this);
  }

  /** Adds steps to the pipeline's own sequence, so a false condition here skips all that follows. */
  add(...steps: StepInput[]): this {
    return this.#append(steps.map(toDefinition));
  }

  /** The steps' response, or else the network's. Rejects with an error that no step cleared. */
  async handle(
    source: FetchEvent | FetchData<unknown> | ManualHandlerCallbackOptions,
  ): Promise<Response> {
    const context = contexts.get(source);
    if (context?.run && !outermost.has(this)) return runToResponse(this.#root, context as Running);
    if (!context || context.run) return startRun(this.#root, Context.from(source), this.#options);
    showAs(context, source as FetchData);
    return startRun(this.#root, context, this.#options);
  }

  /**
   * An `EventSource` is left to the browser, unless the app's own code would have had a part in it.
   * Chromium activates no new worker while the old one passes a stream on.
   */
  declines(request: Request): boolean {
    return (
      request.headers.get('accept') === 'text/event-stream' &&
      !this.#options.plugins?.length &&
      reachable(this.#root, request).every(
        (step) => step.kind === 'error' || step.handlesStream?.(request) === false,
      )
    );
  }

  /** Answers fetch events. A request that no step applies to is left to later listeners and the browser. */
  addFetchListener(): void {
    if (this.#isListening) return;
    this.#isListening = true;
    // Steps that wait for a response or an error have nothing to do by themselves.
    const canStart = ({ kind }: StepDefinition): boolean => kind !== 'response' && kind !== 'error';
    listen((request) => reachable(this.#root, request).some(canStart), this);
  }

  #adder(method?: string): AddSteps<this> {
    return (...given: (string | RegExp | StepInput<never>)[]) => {
      const [first] = given;
      const hasPath = typeof first === 'string' || first instanceof RegExp;
      const guards = [...(method ? [ifMethod(method)] : []), ...(hasPath ? [ifUrl(first)] : [])];
      const steps = given.slice(Number(hasPath)) as StepInput<never>[];
      return this.#append([sequenceOf([...guards.map(toDefinition), ...steps.map(toDefinition)])]);
    };
  }

  #append(steps: StepDefinition[]): this {
    assert(
      !steps.some((step) => contains(step, this.#root)),
      'invalid-step',
      __DEV__ && 'A pipeline cannot be nested in itself. Remove it from its own steps.',
    );
    this.#steps.push(...steps);
    return this;
  }
}

/** A router with one route for every method, also those that a `Route` cannot name. */
class AnyMethodRouter extends Router {
  #route: Route;

  constructor(route: Route) {
    super();
    this.#route = route;
  }

  override findMatchingRoute(options: RouteMatchCallbackOptions): { route?: Route } {
    return this.#route.match(options) ? { route: this.#route } : {};
  }
}

/** Listens through a router, which sees to it that a navigation left alone is not sent twice. */
function listen(applies: (request: Request) => boolean, handler: Handler): void {
  new AnyMethodRouter(new Route(({ request }) => applies(request), handler)).addFetchListener();
}
