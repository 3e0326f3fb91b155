import { runtimeCacheName } from '@switchyard/core';
import { discard, ignore } from '@switchyard/core/internal';
import type { StrategyOptions } from '@switchyard/strategies';
import { closeExchange, noResponse, openExchange, respond } from '@switchyard/strategies/internal';
import type { Context, Running } from './Context';
import { Network } from './Network';
import { reachable } from './reachable';
import type { Run } from './Run';
import type { StepDefinition } from './Step';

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
  const exchange = openExchange(
    { request, event, params },
    { ...options, matchOptions, cacheName },
    plugins,
  );
  const run: Run = { exchange, network: new Network(exchange), plugins, written, branches: [] };
  const handle = (): Promise<Response> =>
    runToResponse(root, Object.assign(context, { run })).finally(
      () => void exchange.background.add(close(run)),
    );
  return respond(exchange, handle, () => closeExchange(exchange))[0];
}
