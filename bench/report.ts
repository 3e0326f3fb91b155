import { seeded } from './interleave';

const quantile = (samples, share) =>
  samples.toSorted((a, b) => a - b)[Math.round((samples.length - 1) * share)];

export const median = (samples) => quantile(samples, 0.5);

export const figure = (value) =>
  value.toLocaleString(
    'en',
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );

export const tableRow = (cells) => `| ${cells.join(' | ')} |`;

export const tableHead = (cells) => `\n${tableRow(cells)}\n${'|---'.repeat(cells.length)}|`;

/** The median with its quartiles. */
function spread(samples) {
  if (!samples) return '';
  const [low, middle, high] = [0.25, 0.5, 0.75].map((share) => figure(quantile(samples, share)));
  return low === high ? middle : `${middle} (${low}–${high})`;
}

/** The ratio of two medians, and where it falls in nine of ten resamplings of the rounds. */
function ratio(ours, theirs) {
  if (!ours || !theirs) return '';
  const over = (rounds) =>
    median(rounds.map((round) => ours[round])) / median(rounds.map((round) => theirs[round]));
  const below = seeded();
  const resampled = Array.from({ length: 2000 }, () => over(ours.map(() => below(ours.length))));
  const [middle, low, high] = [
    over([...ours.keys()]),
    quantile(resampled, 0.05),
    quantile(resampled, 0.95),
  ].map((value) => (value < 0.1 ? value.toPrecision(2) : value.toFixed(2)));
  return low === high ? middle : `${middle} (${low}–${high})`;
}

/** A table with a column for each contender, and one for each of `ratios`, which pick two sets of samples. */
const table = (contenders, ratios) => ({
  head: tableHead(['Work', ...contenders, ...Object.keys(ratios), 'Rounds']),
  row: ({ title, unit, samples }) =>
    tableRow([
      `${title}, ${unit}`,
      ...contenders.map((name) => spread(samples[name])),
      ...Object.values(ratios).map((pick) => ratio(...pick(samples))),
      Object.values(samples)[0].length,
    ]),
});

const pageTable = table(
  ['Switchyard, static', 'Switchyard', 'Workbox', 'Serwist', 'By hand', 'No worker', 'The limit'],
  {
    'Switchyard to Workbox': (samples) => [samples.Switchyard, samples.Workbox],
    'Switchyard to by hand': (samples) => [samples.Switchyard, samples['By hand']],
    'Static to the limit': (samples) => [samples['Switchyard, static'], samples['The limit']],
    'Static to Workbox': (samples) => [samples['Switchyard, static'], samples.Workbox],
  },
);

const partsTable = table(['Switchyard', 'Workbox', 'Serwist', 'By hand'], {
  'To the better peer': ({ Switchyard, Workbox, Serwist }) => [
    Switchyard,
    [Workbox, Serwist].filter(Boolean).sort((a, b) => median(a) - median(b))[0],
  ],
  'To by hand': (samples) => [samples.Switchyard, samples['By hand']],
});

export const peerTables = { pageTable, partsTable };

/** The two tables of a run with `--against`. */
export const baselineTables = {
  pageTable: table(['Switchyard, static', 'Baseline, static', 'Switchyard', 'Baseline'], {
    'Static to the baseline': (samples) => [
      samples['Switchyard, static'],
      samples['Baseline, static'],
    ],
    'Switchyard to the baseline': (samples) => [samples.Switchyard, samples.Baseline],
  }),
  partsTable: table(['Switchyard', 'Baseline'], {
    'To the baseline': (samples) => [samples.Switchyard, samples.Baseline],
  }),
};
