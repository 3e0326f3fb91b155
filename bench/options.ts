import { parseArgs } from 'node:util';

export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** The workloads that the command line names, and its options. The `slow` ones run only by name, or with `--long`. */
export function readOptions(usual, slow) {
  const known = [...usual, ...slow];
  const usage = `npm run bench -- [NAME ...] [OPTION ...]
  NAME             some of ${known.join(', ')}; none means all but
                   ${slow.join(' and ')}, for which a framework is installed and run
  --long           take enough rounds to tell a few percent apart (about 45 minutes for all)
  --rounds N       take N rounds of each
  --against X      compare with X, a git ref or a built checkout, in place of the peers
  --files N        of the page: one size of precache, 100 or more
  --worker STATE   of the page: only "stopped" or only "running"
  --static         of the page: only the workers with static rules
  --chart          redraw docs/benchmarks.svg`;
  let parsed;
  try {
    parsed = parseArgs({
      allowPositionals: true,
      options: {
        long: { type: 'boolean' },
        rounds: { type: 'string' },
        against: { type: 'string' },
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
  if (values.against === '') refuse('--against ');
  if (values.against && values.chart)
    fail('The chart shows the peers, so --against cannot draw it.');
  const fits = (name) => !values.against || !['build', 'check', ...slow].includes(name);
  for (const name of positionals.filter((each) => !fits(each)))
    fail(`--against compares workers, so it cannot run "${name}".`);
  const all = (values.long ? known : usual).filter(fits);
  return {
    ...values,
    names: positionals.length > 0 ? positionals : all,
    rounds: count(values.rounds, 1),
    files: count(values.files, 100),
  };
}
