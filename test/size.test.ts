import { gzipped } from '../bench/minify';
import { gzippedFile, loaders, sizedWorkers } from '../bench/size';

// Minified and gzipped, just above today's sizes; docs/benchmarks.md has the targets.
// Raise a budget only for a reason; `npm run bench -- size` shows what grew.
test.each([
  ['App shell', 19_250],
  ['Two routes', 10_150],
  ['Two routes with expiration', 12_850],
  ['Precache, two routes, expiration and static routing', 32_900],
])('%s: at most %d bytes', async (name, budget) => {
  expect(await gzipped(sizedWorkers[name].Switchyard)).toBeLessThanOrEqual(budget);
});

test('The lite loader: at most 48400 bytes', () => {
  expect(gzippedFile(loaders['The lite loader'])).toBeLessThanOrEqual(48_400);
});
