// Writes the reports in api/. With --check it writes nothing, and fails if one is out of date.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { packages } from './lib/packages.js';
import { root, run } from './lib/run.js';

/**
 * A built package's declarations, sorted and without comments, so that only a change of API shows.
 * @param {string} name
 */
async function report(name) {
  const path = `packages/${name}/dist/index.d.ts`;
  const file = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest);
  const printer = ts.createPrinter({ removeComments: true });
  const statements = file.statements.map((node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, file),
  );
  return format(statements.sort().join('\n\n'), {
    ...(await resolveConfig(path)),
    parser: 'typescript',
  });
}

process.chdir(root);
run(process.execPath, ['scripts/build.js']);

for (const name of packages) {
  const [path, text] = [`api/${name}.txt`, await report(name)];
  if (!process.argv.includes('--check')) writeFileSync(path, text);
  else if (!existsSync(path) || readFileSync(path, 'utf8') !== text) {
    console.error(
      `The API of @switchyard/${name} has changed. Run "npm run api", and check in the diff of ${path} that nothing breaks.`,
    );
    process.exitCode = 1;
  }
}
