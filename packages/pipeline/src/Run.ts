import { cacheEpoch, SwitchyardError } from '@switchyard/core';
import { discard } from '@switchyard/core/internal';
import type { Partition, StrategyHandler, StrategyOptions } from '@switchyard/strategies';
import { AdHocStrategy } from './AdHocStrategy';
import type { Context, Running } from './Context';
import { Network } from './Network';
import { reachable } from './reachable';
import type { StepDefinition } from './Step';

/** What all steps and branches of one request share. */
export interface Run {
  /** Made when the request began, so it has the order of answers, the epoch and the identity. */
  handler: StrategyHandler;
  network: Network;
  options: StrategyOptions;
  epoch: number;
  /** The pipeline's, with the identity fixed. */
  partition: Partition | undefined;
  /** The caches that the steps in reach write. */
  written: string[];
  /** Work that may still ask the network. */
  branches: Promise<unknown>[];
}

/** Runs `root` to a response: its steps', or else the network's. */
export async function respond(root: StepDefinition, context: Running): Promise<Response> {
  await root.run(context);
  if (context.thrown) {
    discard(context.answer?.response);
    throw context.thrown.error;
  }
  context.answer ??= await context.run.network.fetch(context.request).catch((error: unknown) => {
    const { url } = context.request;
    throw new SwitchyardError(
      'no-response',
      { url, error },
      __DEV__ && `No step answered ${url}, and the network failed. ${String(error)}`,
    );
  });
  return context.answer.response;
}

async function close({ branches, network }: Run): Promise<void> {
  for (const branch of branches) await branch;
  network.close();
}

export function startRun(
  root: StepDefinition,
  context: Context,
  options: StrategyOptions,
): Promise<Response> {
  const { event, request, params } = context;
  const epoch = cacheEpoch();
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

  const given = options.partition;
  let identity: Promise<string | number | null | undefined> | undefined;
  const partition: Partition | undefined =
    typeof given === 'function' ? (asked) => (identity ??= (async () => given(asked))()) : given;

  // Firefox and WebKit reject this when a navigation fails, even with preload off.
  (event as FetchEvent).preloadResponse?.catch(() => {});
  return new AdHocStrategy(
    { ...options, partition, matchOptions, cacheName: written[0] },
    async (handler) => {
      const network = new Network(handler);
      const run: Run = { handler, network, options, epoch, partition, written, branches: [] };
      try {
        return await respond(root, Object.assign(context, { run }));
      } finally {
        void handler.waitUntil(close(run));
      }
    },
  ).handle({ event, request, params, url: new URL(request.url) });
}
