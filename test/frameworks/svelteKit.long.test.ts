import { cp } from 'node:fs/promises';
import { registrationIn, switchyard, testFallback, testOffline, useApp } from './app';

const register = registrationIn('sveltekit', '/shop/');

const app = useApp({
  dependencies: {
    '@sveltejs/adapter-static': '3.0.11',
    '@sveltejs/kit': '2.70.4',
    '@sveltejs/vite-plugin-svelte': '6.2.4',
    svelte: '5.60.1',
    vite: '7.3.8',
  },
  before: '2026-12-24',
  build: ['vite', 'build'],
  output: 'build',
  files: (edition) => ({
    'vite.config.js': `import { sveltekit } from '@sveltejs/kit/vite';
      export default { plugins: [sveltekit()] };`,
    'svelte.config.js': `import adapter from '@sveltejs/adapter-static';
      export default { kit: { adapter: adapter({ fallback: '200.html' }), paths: { base: '/shop' } } };`,
    'src/app.html': `<!doctype html><head><link rel="icon" href="data:,"><script>${register}</script>
      %sveltekit.head%</head><body><div>%sveltekit.body%</div></body>`,
    'src/routes/+layout.js': 'export const prerender = true;',
    'src/routes/+page.svelte': `<h1>Home, ${edition} edition</h1>
      <a href="/shop/posts/1">Post</a> <a href="/shop/list">List</a>`,
    'src/routes/posts/[id]/+page.server.js': `export const load = ({ params }) => ({ title: 'The ${edition} post ' + params.id });`,
    'src/routes/posts/[id]/+page.svelte': `<script>let { data } = $props();</script><h1>{data.title}</h1>`,
    'src/routes/items/[id]/+page.js': `export const prerender = false;
      export const load = ({ params }) => params;`,
    'src/routes/items/[id]/+page.svelte': `<script>let { data } = $props();</script><h1>Item {data.id}</h1>`,
    'src/routes/api/list/+server.js': `export const prerender = true;
      export const GET = () => Response.json(['apples', '${edition}']);`,
    'src/routes/list/+page.js': `export const load = async ({ fetch }) => ({ list: await (await fetch('/shop/api/list')).json() });`,
    'src/routes/list/+page.svelte': `<script>let { data } = $props();</script><h1>{data.list.join(' ')}</h1>`,
  }),
});

test('the command recognises the output and its base', () => {
  expect(app.report).toMatchObject({ framework: 'SvelteKit', register, warnings: [] });
  expect(app.report.hashed).toBeGreaterThan(5);
  expect(app.report.leftOut.map(({ path }) => path)).toEqual(['_app/version.json']);
});

testOffline(app, { base: '/shop/', pages: ['/shop/posts/1', '/shop/list'] });

testFallback(app, { base: '/shop/', path: '/shop/items/7', text: 'Item 7' });

test('without the description, the link to a post fails offline', async () => {
  await cp(app.at('build'), app.at('plain'), { recursive: true });
  await app.write({ 'plain.json': { framework: false } });
  await switchyard(app.path, 'build', 'plain', '--config', 'plain.json');
  const { faults } = await switchyard(app.path, 'check', 'plain', '--base', '/shop/');
  expect(faults.map(({ url }) => url).join()).toContain('x-sveltekit-invalidated');
});
