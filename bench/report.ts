const quantile = (samples, share) =>
  samples.toSorted((a, b) => a - b)[Math.round((samples.length - 1) * share)];

export const median = (samples) => quantile(samples, 0.5);

export const figure = (value) =>
  value.toLocaleString(
    'en',
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );

export const contenders = ['Switchyard', 'Workbox', 'Serwist', 'By hand'];

export const tableHead = `| Work | ${contenders.join(' | ')} | To the better peer | To by hand |\n${'|---'.repeat(7)}|`;

/** Medians with their quartiles, and Switchyard's ratios. */
export function tableRow({ title, unit, samples }) {
  const cells = contenders.map((name) => {
    if (!samples[name]) return '';
    const [low, middle, high] = [0.25, 0.5, 0.75].map((share) =>
      figure(quantile(samples[name], share)),
    );
    return low === high ? middle : `${middle} (${low}–${high})`;
  });
  const [ours, workbox, serwist, byHand] = contenders.map(
    (name) => samples[name] && median(samples[name]),
  );
  const ratios = [Math.min(workbox, serwist), byHand].map((other) =>
    other
      ? (ours / other).toLocaleString('en', { maximumSignificantDigits: ours < other ? 2 : 3 })
      : '',
  );
  return `| ${[`${title}, ${unit}`, ...cells, ...ratios].join(' | ')} |`;
}
