import { readFileSync } from 'node:fs';
import { alias, moveOver } from './guide';
import { installed, packages, slow, useProject } from './project';

jest.setTimeout(slow);

const project = useProject();
const sample = (name) => readFileSync(`test/distribution/types/${name}`, 'utf8');

beforeAll(() => project.addFromCheckout([...Object.keys(alias), 'idb']));

/** What tsc says of `files`, as strict as it can be. */
async function errorsIn(files, options) {
  const compilerOptions = {
    strict: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
    skipLibCheck: false,
    target: 'ES2022',
    lib: ['ES2022', 'WebWorker'],
    module: 'NodeNext',
    types: [],
    noEmit: true,
    ...options,
  };
  await project.write({
    ...files,
    'tsconfig.json': { compilerOptions, files: Object.keys(files) },
  });
  return project.node([installed('typescript/bin/tsc')]).catch((error) => error.message);
}

const importsOfAll = packages
  .map((name) => `export * as ${name} from '@switchyard/${name}';`)
  .join('\n');

test.each([
  ['as ES modules', 'ts', {}],
  ['as CommonJS', 'cts', {}],
  ['for a bundler', 'ts', { module: 'ESNext', moduleResolution: 'Bundler' }],
])(
  'the types compile %s, with a Workbox worker whose imports are changed',
  async (_, extension, options) => {
    const files = {
      [`all.${extension}`]: importsOfAll,
      [`params.${extension}`]: sample('params.ts'),
      [`worker.${extension}`]: moveOver(sample('workboxWorker.ts')),
    };
    expect(await errorsIn(files, options)).toBe('');
  },
);

test('that worker is one that Workbox accepts', async () => {
  // Its own plugins do not fit its types under `exactOptionalPropertyTypes`.
  const options = { exactOptionalPropertyTypes: false, skipLibCheck: true };
  expect(await errorsIn({ 'worker.ts': sample('workboxWorker.ts') }, options)).toBe('');
});

test("plugins, matchers and handlers with Workbox's own types are accepted", async () => {
  expect(await errorsIn({ 'mixed.ts': sample('thirdParty.ts') }, { skipLibCheck: true })).toBe('');
  expect(
    await errorsIn({ 'mixed.ts': sample('thirdParty.ts') }, { exactOptionalPropertyTypes: false }),
  ).toBe('');
});

test("the loader's global has types", async () => {
  expect(await errorsIn({ 'loader.ts': sample('loader.ts') })).toBe('');
});
