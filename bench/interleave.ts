/** Repeatable numbers from 0 up to `limit`. */
export function seeded(state = 1) {
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/** However slow the machine, a median needs this many. */
const LEAST_ROUNDS = 3;

/**
 * How long to sample a workload that has `rounds` in a long run, and `seconds` to spend by default.
 * Counting seconds keeps the default run short on a slow machine too.
 */
export const limitOf = ({ rounds, seconds }, options) =>
  options.rounds ?? (options.long ? rounds : { rounds, seconds });

/**
 * `{name: samples}`. Each round takes one sample of each contender, in another order, so that none
 * always pays for what the same other one leaves running. `limit` is a number of rounds, or
 * `{rounds, seconds}` to stop at whichever comes first.
 */
export async function interleave(contenders, limit, sample) {
  const { rounds, seconds = Infinity } = typeof limit === 'number' ? { rounds: limit } : limit;
  const deadline = performance.now() + seconds * 1000;
  const below = seeded();
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    if (round >= LEAST_ROUNDS && performance.now() > deadline) break;
    const waiting = Object.keys(contenders);
    while (waiting.length > 0) {
      const [name] = waiting.splice(below(waiting.length), 1);
      samples[name].push(await sample(contenders[name], round));
    }
  }
  return samples;
}
