// Running a pipeline's steps for one request.
import { logger, runtimeCacheName } from '@switchyard/core';
import { discard, ignore } from '@switchyard/core/internal';
import type { StrategyOptions } from '@switchyard/strategies';
import { noResponse, RequestContext } from '@switchyard/strategies/internal';
import { type Context, type Run, type Running } from './Context';
import { Network } from './Network';
import { reachable, type StepDefinition } from './Step';

/** Runs `root` to a response: its steps', or else the network's. */
export async function runToResponse(root: StepDefinition, context: Running): Promise<Response> {
  await root.run(context);
  if (context.thrown) {
    discard(context.answer?.response);
    throw context.thrown.error;
  }
  context.answer ??= await context.run.network
    .fetch(context.request)
    .catch((error: unknown) => noResponse(context.request, error));
  return context.answer.response;
}

async function close({ branches, network }: Run): Promise<void> {
  for (const branch of branches) await branch;
  network.close();
}

export function startRun(
  root: StepDefinition,
  context: Context,
  { plugins = [], ...options }: StrategyOptions,
): Promise<Response> {
  const { event, request, params } = context;
  const steps = reachable(root, request);
  const written = [...new Set(steps.flatMap(({ writes }) => writes ?? []))];
  const reads = steps.flatMap((step) => step.reads ?? []);
  // A write replaces the entries that a read cannot tell from it, unless another read can.
  const allIgnore = (option: keyof CacheQueryOptions): boolean =>
    reads.length > 0 && reads.every((read) => read[option]);
  const matchOptions = {
    ignoreSearch: allIgnore('ignoreSearch'),
    ignoreVary: allIgnore('ignoreVary'),
  };

  // Firefox and WebKit reject this when a navigation fails, even with preload off.
  (event as FetchEvent).preloadResponse?.catch(ignore);
  const cacheName = written[0] ?? runtimeCacheName();
  const requestContext = new RequestContext(
    { request, event, params },
    { ...options, matchOptions, cacheName, servesAppEntries: !written.length },
    plugins,
  );
  const run: Run = {
    requestContext,
    network: new Network(requestContext),
    plugins,
    written,
    branches: [],
  };
  const handle = (): Promise<Response> =>
    runToResponse(root, Object.assign(context, { run })).finally(
      () => void requestContext.waitUntil(close(run)),
    );
  return requestContext.respond(handle, () => requestContext.close())[0];
}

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
