/** Repeatable numbers from 0 up to `limit`. */
export function seeded(state = 1) {
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/**
 * `{name: samples}`. Each round takes one sample of each contender, in another order, so that none
 * always pays for what the same other one leaves running.
 */
export async function interleave(contenders, rounds, sample) {
  const below = seeded();
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    const waiting = Object.keys(contenders);
    while (waiting.length > 0) {
      const [name] = waiting.splice(below(waiting.length), 1);
      samples[name].push(await sample(contenders[name], round));
    }
  }
  return samples;
}
