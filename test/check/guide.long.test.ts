// Follows docs/guides/check-a-site.md with its own commands and code.
import { rmSync } from 'node:fs';
import { serve } from '../../packages/check/src';
import { findBrowser } from '../../packages/check/src/browser/findBrowser';
import { Guide } from '../guides/Guide';
import { projectWith } from '../guides/reader';
import { links, page } from './sites';

jest.setTimeout(400_000);

const guide = new Guide('check-a-site');
let project;

beforeAll(async () => {
  const release = (folder, title) => ({
    [`${folder}/index.html`]: page(title, links('/about')),
    [`${folder}/about.html`]: page('About', links('/')),
  });
  project = projectWith({
    ...release('dist', 'New release'),
    ...release('old-dist', 'Old release'),
    ...guide.files('offline.test.mjs'),
  });
  await project.sh('npx switchyard build dist; npx switchyard build old-dist');
});

test('a folder, a server and an update pass', async () => {
  const line = guide.block('Offline:  ');
  expect(await project.sh(guide.block(/check dist$/))).toContain(line);
  expect(await project.sh(guide.block('--max-update'))).toMatch(/Update: +[\d.]+ kB\nPassed/);
  const server = await serve(project.at('dist'));
  try {
    const command = guide.block('localhost:3000').replace('3000', new URL(server.url).port);
    expect(await project.sh(command)).toContain(line);
  } finally {
    await server.close();
  }
});

test("the reader's own test passes", async () => {
  const output = await project.sh(`CHROMIUM_BIN='${findBrowser()}' ${guide.block('node --test')}`);
  expect(output).toMatch(/pass 1\n.*fail 0/);
});

test('the CI job checks the update from its second run on', async () => {
  const [, , ...steps] = [...guide.block('runs-on').matchAll(/ run: (.*)/g)].map(([, run]) => run);
  rmSync(project.at('old-dist'), { recursive: true });
  expect(await project.sh(steps.join('\n'))).toMatch(/First visit: .*\nPassed/);
  expect(await project.sh(steps.join('\n'))).toMatch(/Update: .*\nPassed/);
});

test('the tests above have used every block', () => expect(guide.unused).toEqual([]));
