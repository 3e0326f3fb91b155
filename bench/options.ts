import { parseArgs } from 'node:util';

export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** The workloads that the command line names, or all of `known`, and its options. */
export function readOptions(known) {
  const usage = `npm run bench -- [NAME ...] [OPTION ...]
  NAME             some of ${known.join(', ')}; none means all
  --rounds N       take N rounds of each
  --files N        of the page: one size of precache, 100 or more
  --worker STATE   of the page: only "stopped" or only "running"
  --static         of the page: only the workers with static rules
  --chart          redraw docs/benchmarks.svg`;
  let parsed;
  try {
    parsed = parseArgs({
      allowPositionals: true,
      options: {
        rounds: { type: 'string' },
        files: { type: 'string' },
        worker: { type: 'string' },
        static: { type: 'boolean' },
        chart: { type: 'boolean' },
      },
    });
  } catch (error) {
    fail(`${error.message}\n\n${usage}`);
  }
  const { positionals, values } = parsed;
  const refuse = (text) => fail(`"${text}" does not fit.\n\n${usage}`);
  const count = (text, least) => {
    if (text === undefined) return undefined;
    return /^\d+$/.test(text) && Number(text) >= least ? Number(text) : refuse(text);
  };
  positionals.filter((name) => !known.includes(name)).forEach(refuse);
  if (![undefined, 'stopped', 'running'].includes(values.worker)) refuse(values.worker);
  return {
    ...values,
    names: positionals.length > 0 ? positionals : known,
    rounds: count(values.rounds, 1),
    files: count(values.files, 100),
  };
}
