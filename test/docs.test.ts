import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { packages } from '../scripts/lib/packages.js';

const read = (path) => readFileSync(path, 'utf8');
const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => pattern.test(path));

const pages = [
  'README.md',
  ...filesIn('docs', /\.md$/),
  ...packages.map((name) => `packages/${name}/README.md`),
];

test('the TypeScript samples compile against the built packages', () => {
  // Inside the checkout, where `@switchyard/NAME` resolves.
  const folder = 'dist/samples';
  mkdirSync(folder, { recursive: true });
  const samples = pages.flatMap((page) =>
    [...read(page).matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], index) => {
      const path = `${folder}/${page.replaceAll('/', '-')}-${index + 1}.ts`;
      writeFileSync(path, `${code}\nexport {};`);
      return path;
    }),
  );
  const settings = {
    target: 'ES2022',
    lib: ['ES2023', 'WebWorker'],
    module: 'Preserve',
    types: [],
    strict: true,
    exactOptionalPropertyTypes: true,
  };
  const program = ts.createProgram(
    samples,
    ts.convertCompilerOptionsFromJson(settings, '.').options,
  );
  const problems = ts
    .getPreEmitDiagnostics(program)
    .map(
      ({ file, messageText }) =>
        `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
    );
  rmSync(folder, { recursive: true });
  expect(problems).toEqual([]);
  expect(samples.length).toBeGreaterThan(20);
});

test('docs/errors.md lists exactly the codes that are thrown', () => {
  const thrown = new Set();
  const visit = (node) => {
    const callee =
      node.expression?.kind === ts.SyntaxKind.SuperKeyword ? 'super' : node.expression?.text;
    const code = node.arguments?.[{ assert: 1, SwitchyardError: 0, super: 0 }[callee]];
    if (code && ts.isStringLiteral(code)) thrown.add(code.text);
    ts.forEachChild(node, visit);
  };
  for (const path of packages.flatMap((name) =>
    filesIn(`packages/${name}/src`, /(?<!\.test)\.ts$/),
  )) {
    visit(ts.createSourceFile(path, read(path), ts.ScriptTarget.Latest));
  }
  const listed = [...read('docs/errors.md').matchAll(/^\| `([a-z-]+)`/gm)].map(([, code]) => code);
  expect(listed.sort()).toEqual([...thrown].sort());
});

test('links lead to a file and heading that exist', () => {
  const anchors = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(target) || (anchor && !anchors(target).includes(anchor));
      })
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});
