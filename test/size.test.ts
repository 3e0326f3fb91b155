import { gzipped } from '../bench/minify';
import { gzippedFile, loaders, sizedWorkers } from '../bench/size';

// Minified and gzipped. Raise a budget only for a reason; `npm run bench -- size` shows what grew.
test.each([
  ['App shell', 10_500],
  ['Two routes', 7200],
  ['Two routes with expiration', 9400],
  ['Precache, two routes, expiration and static routing', 17_500],
])('%s: at most %d bytes', async (name, budget) => {
  expect(await gzipped(sizedWorkers[name].Switchyard)).toBeLessThanOrEqual(budget);
});

test('The lite loader: at most 23000 bytes', () => {
  expect(gzippedFile(loaders['The lite loader'])).toBeLessThanOrEqual(23_000);
});
