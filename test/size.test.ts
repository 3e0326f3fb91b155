import { gzipped } from '../bench/minify';
import { gzippedFile, loaders, sizedWorkers } from '../bench/size';

// Minified and gzipped, just above today's sizes; docs/benchmarks.md has the targets.
// Raise a budget only for a reason; `npm run bench -- size` shows what grew.
test.each([
  ['App shell', 14_600],
  ['Two routes', 9800],
  ['Two routes with expiration', 12_500],
  ['Precache, two routes, expiration and static routing', 27_000],
])('%s: at most %d bytes', async (name, budget) => {
  expect(await gzipped(sizedWorkers[name].Switchyard)).toBeLessThanOrEqual(budget);
});

test('The lite loader: at most 36700 bytes', () => {
  expect(gzippedFile(loaders['The lite loader'])).toBeLessThanOrEqual(36_700);
});
