import { gzipped } from '../bench/minify';
import { twoRoutes } from '../bench/workers';

// Budgets, a little over the figures in docs/benchmarks.md. Raise one only for a reason.
test.each([
  ['two routes', false, 7050],
  ['two routes with expiration', true, 9200],
])('a worker with %s keeps to its budget', async (_, withExpiration, budget) => {
  expect(await gzipped(twoRoutes(withExpiration).Switchyard)).toBeLessThanOrEqual(budget);
});
