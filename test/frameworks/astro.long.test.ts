import { registrationIn, testOffline, useApp } from './app';

const register = registrationIn('astro', '/docs/');

const app = useApp({
  dependencies: { astro: '5.18.2' },
  before: '2026-12-24',
  build: ['astro', 'build'],
  output: 'dist',
  files: (edition) => ({
    'astro.config.js': `export default { base: '/docs' };`,
    'src/Layout.astro': `---
import { ClientRouter } from 'astro:transitions';
---
<html><head><link rel="icon" href="data:," /><ClientRouter /><script is:inline>${register}</script></head>
<body><slot /></body></html>`,
    'src/pages/index.astro': `---
import Layout from '../Layout.astro';
---
<Layout><h1>Home, ${edition} edition</h1><a href="/docs/post/">Post</a></Layout>`,
    'src/pages/post.astro': `---
import Layout from '../Layout.astro';
---
<Layout><h1>Loading</h1>
<script>document.querySelector('h1').textContent = await (await fetch('/docs/api/title')).text();</script></Layout>`,
    'src/pages/api/title.js': `export const GET = () => new Response('The ${edition} post');`,
  }),
});

test('the command recognises the output, and its base', () => {
  expect(app.report).toMatchObject({ framework: 'Astro', register, warnings: [], leftOut: [] });
  expect(app.report.hashed).toBeGreaterThan(0);
});

testOffline(app, { base: '/docs/', pages: ['/docs/post/'] });
