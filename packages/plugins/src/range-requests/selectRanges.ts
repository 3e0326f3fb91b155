import { askedRanges, toRange, type ByteRange } from '@switchyard/core/internal';

/** The ranges asked for that lie within `size` bytes, or `undefined` where the answer is the whole. */
export function selectRanges(request: Request, size: number): ByteRange[] | undefined {
  const specs = askedRanges(request)
    .split(',')
    .filter((spec) => spec.trim());
  const ranges: ByteRange[] = [];
  for (const spec of specs) {
    const range = toRange(spec, size);
    if (!range) return;
    if (range[0] < size) ranges.push(range);
  }
  // Ranges that overlap could add up to many times the whole.
  const total = ranges.reduce((sum, [start, end]) => sum + end - start, 0);
  return specs.length && total <= size ? ranges : undefined;
}
