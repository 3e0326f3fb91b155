import { registrationIn, testFallback, testOffline, useApp } from './app';

const register = registrationIn('nuxt', '/');

const app = useApp({
  dependencies: { nuxt: '4.4.5' },
  before: '2026-05-12',
  build: ['nuxt', 'generate'],
  output: '.output/public',
  files: (edition) => ({
    'nuxt.config.ts': `export default defineNuxtConfig({
      compatibilityDate: '2026-01-01', telemetry: false, devtools: { enabled: false }, sourcemap: false,
      app: { head: {
        link: [{ rel: 'icon', href: 'data:,' }],
        script: [{ innerHTML: ${JSON.stringify(register)} }],
      } },
    });`,
    'app/pages/index.vue': `<template><div><h1>Home, ${edition} edition</h1>
      <NuxtLink to="/posts/1/">Post</NuxtLink></div></template>`,
    'app/pages/posts/[id].vue': `<script setup>const { data } = await useFetch('/api/post');</script>
      <template><h1>{{ data.title }}</h1></template>`,
    'app/pages/items/[id].vue': '<template><h1>Item {{ $route.params.id }}</h1></template>',
    'server/api/post.ts': `export default defineEventHandler(() => ({ title: 'The ${edition} post' }));`,
  }),
});

test('the command recognises the output', () => {
  expect(app.report).toMatchObject({ framework: 'Nuxt', register, warnings: [] });
  expect(app.report.hashed).toBeGreaterThan(2);
  expect(app.report.leftOut.map(({ path }) => path)).toContain('_nuxt/builds/latest.json');
});

testOffline(app, { pages: ['/posts/1/'] });

testFallback(app, { path: '/items/7', text: 'Item 7' });
