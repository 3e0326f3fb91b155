import ts from 'typescript';

test("a typed worker in Serwist's style compiles", () => {
  const settings = {
    target: 'ES2022',
    lib: ['ES2023', 'WebWorker'],
    module: 'Preserve',
    customConditions: ['switchyard-source'],
    types: [],
    strict: true,
    skipLibCheck: true,
  };
  const worker = 'test/browser/recipes/typedWorker.ts';
  const program = ts.createProgram(
    [worker, 'packages/build-flags.d.ts'],
    ts.convertCompilerOptionsFromJson(settings, '.').options,
  );
  const problems = ts.getPreEmitDiagnostics(program, program.getSourceFile(worker));
  expect(problems.map((each) => ts.flattenDiagnosticMessageText(each.messageText, '\n'))).toEqual(
    [],
  );
});
