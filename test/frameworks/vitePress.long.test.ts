import { readdirSync } from 'node:fs';
import { registrationIn, testOffline, useApp } from './app';

const register = registrationIn('vitepress', '/manual/');

const app = useApp({
  dependencies: { vitepress: '1.6.4' },
  before: '2026-12-24',
  build: ['vitepress', 'build', 'docs'],
  output: 'docs/.vitepress/dist',
  files: (edition) => ({
    'docs/.vitepress/config.js': `export default { base: '/manual/', cleanUrls: true, head: [
      ['link', { rel: 'icon', href: 'data:,' }], ['script', {}, ${JSON.stringify(register)}],
    ] };`,
    'docs/index.md': '# Home\n\nRead [the guide](./guide/start).',
    'docs/guide/start.md': `# The ${edition} guide\n\nGo [home](../).`,
    'docs/public/assets/app.settings.js': `// ${edition}`,
  }),
});

test('the command recognises the output, its base and its hashed files', async () => {
  expect(app.report).toMatchObject({ framework: 'VitePress', register, warnings: [] });
  expect(app.report.leftOut.map(({ path }) => path)).toEqual(['404.html', 'hashmap.json']);
  const assets = readdirSync(app.at('releases/second/assets'), { recursive: true });
  // All but the folder `chunks` and the file from `public`.
  expect(app.report.hashed).toBe(assets.length - 2);
});

testOffline(app, { base: '/manual/', pages: ['/manual/guide/start'] });
