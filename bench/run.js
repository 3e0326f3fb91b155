// `npm run bench`, whose arguments are in options.ts. Bundles the benchmark, which shares TypeScript with the test rig.
import { join } from 'node:path';
import { root, run } from '../scripts/lib/run.js';
import { setUp } from '../scripts/lib/set-up.js';

setUp();
const { build } = await import('esbuild');
const outfile = join(root, 'node_modules/.cache/switchyard-bench.mjs');
await build({
  entryPoints: [join(root, 'bench/main.ts')],
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
  outfile,
});
run(process.execPath, [outfile, ...process.argv.slice(2)]);
