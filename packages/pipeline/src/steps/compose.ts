import { discard } from '@switchyard/core/internal';
import type { Running } from '../Context';
import { sequenceOf } from '../run';
import { defineStep, type Step, type StepDefinition } from '../Step';
import { toDefinition, type StepInput } from '../toDefinition';

/** Groups steps. A false condition among them skips the rest of the group alone. */
export const sequence = (...steps: StepInput[]): Step =>
  defineStep(sequenceOf(steps.map(toDefinition)));

const hasWon = ({ answer, thrown }: Running): boolean =>
  !!answer && !thrown && !answer.isLastResort && answer.response.type !== 'error';

async function runRace(branches: StepDefinition[], context: Running): Promise<void> {
  const ends = branches.map(async (branch) => {
    const fork = context.fork() as Running;
    await branch.run(fork);
    return fork;
  });
  const all = Promise.all(ends);
  context.run.branches.push(all);

  const chosen = await new Promise<Running | undefined>((choose) => {
    for (const end of ends) void end.then((fork) => hasWon(fork) && choose(fork));
    void all.then((forks) =>
      choose(
        forks.find(({ answer, thrown }) => answer && !thrown) ?? forks.find(({ thrown }) => thrown),
      ),
    );
  });
  for (const end of ends)
    void end.then((fork) => fork !== chosen && discard(fork.answer?.response));

  if (chosen) {
    // What the app makes up in a race against the network stands in for the network's answer.
    if (chosen.answer?.isAppMade && context.run.network.wasAsked(chosen.request))
      chosen.answer.isStorable = false;
    return context.adopt(chosen);
  }
  for (const fork of await all) {
    context.hasFailed ||= fork.hasFailed;
    context.missed ??= fork.missed;
    context.unanswered ??= fork.unanswered;
  }
}

/**
 * Runs its branches at once, while there is no response. The first to end with one wins, and the
 * others run on. A failing server's answer, or else an error, counts only if no branch does better.
 */
export function race(...branches: StepInput[]): Step {
  const children = branches.map((branch, index) => sequenceOf([toDefinition(branch, index)]));
  return defineStep({ kind: 'request', children, run: (context) => runRace(children, context) });
}
