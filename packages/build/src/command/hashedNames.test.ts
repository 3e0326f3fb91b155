import { hashedAmong } from './hashedNames';

const isHashed = (file, ...others) => hashedAmong([file, ...others]).has(file);

test.each([
  'static/js/main.3f9a1c2b.chunk.js',
  '_next/static/chunks/main-0a1b2c3d4e5f6a7b.js',
  'static/media/logo.6ce24c58023cc2f8fd88fe9d219db6c6.svg',
  'assets/index-Bx3_a9Zq.js',
  'main-d8fd2060.3f9a1c2b.js',
  '_app/immutable/chunks/Bxyzabcd.js',
  '_astro/index.Dabcdefg.css',
])('%s is hashed', (file) => {
  expect(isHashed(file)).toBe(true);
});

test.each([
  'app.js',
  // webpack's splitChunks.maxSize, whose suffix is a hash of the modules' names.
  'main-d8fd2060.js',
  'main~d8fd2060.js',
  'static/js/vendors-d8fd2060.chunk.js',
  'styles-d8fd2060.css',
  'widget-5f3a9c1b2d4e6f7a8b9c0d1e.js',
  'jquery-3.7.1.min.js',
  'app.20240101.js',
  'app-20240101a.js',
  'facade2024.js',
  'theme-deadbeef.css',
  'app.3f9a1c.js',
  'users/user-3f9a1c2b.png',
  'users/3f9a1c2b4d5e.jpg',
  'plugin-123e4567-e89b-12d3-a456-42a6b4c7d0e0.js',
  'data/post.3f9a1c2b.json',
  'post.3f9a1c2b.html',
  '_astro/page.html',
  'assets/page-Settings.js',
  'assets/auth-OAuth2UI.js',
  'assets/lib-polyfill.js',
  'assets/photo-IMG_a1B2.jpg',
  'js/index-Bx3_a9Zq.js',
])('%s is not', (file) => {
  expect(isHashed(file, 'assets/index-Bx3_a9Zq.js')).toBe(false);
});

test('a short hash counts only in a folder whose scripts all have one', () => {
  expect(isHashed('assets/index-Bx3_a9Zq.js', 'assets/main.js')).toBe(false);
});
