// Builds the packages named on the command line, or all of them.
import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './lib/run.js';

/** In dependency order: a package's declarations are built against those before it. */
const libraries = ['core', 'routing', 'strategies', 'plugins', 'precaching', 'pipeline'];
const wanted = process.argv.slice(2);

for (const name of libraries.filter((each) => wanted.length === 0 || wanted.includes(each))) {
  const cwd = join(root, 'packages', name);
  rmSync(join(cwd, 'dist'), { recursive: true, force: true });
  copyFileSync(join(root, 'LICENSE'), join(cwd, 'LICENSE'));
  const tsup = join(root, 'node_modules/tsup/dist/cli-default.js');
  run(process.execPath, [tsup, '--config', join(root, 'tsup.config.js')], { cwd });
  console.log(`built @switchyard/${name}`);
}
