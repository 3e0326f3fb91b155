import { createHash } from 'node:crypto';
import { findMismatch } from './checkContent';

const hash = (name, body, encoding = 'base64') =>
  `${name}-${createHash(name).update(body).digest(encoding)}`;

const check = (path, type, integrity, body = 'body') =>
  findMismatch(
    { url: `https://site.test${path}`, integrity },
    new Response(body, { headers: { 'content-type': type } }),
  );

test.each([
  ['/a.js', 'text/html; charset=utf-8', 'content-type'],
  ['/a.MJS?v=1', 'application/json', 'content-type'],
  ['/a.wasm', 'image/png', 'content-type'],
  ['/a.json', 'application/xhtml+xml', 'content-type'],
  ['/a.js', 'application/octet-stream', undefined],
  ['/a.js', 'text/javascript; profile=html', undefined],
  ['/a.svg', 'image/svg+xml', undefined],
  ['/page.php', 'text/html', undefined],
  ['/view?file=a.js', 'text/html', undefined],
])('%s as %s: %s', async (path, type, mismatch) => {
  expect(await check(path, type)).toBe(mismatch);
});

test.each([
  ['\n<!doctype html>', 'content-type'],
  ['Not found.', 'content-type'],
  ['var config = {};', undefined],
])('a script labelled as HTML that begins with %j: %s', async (body, mismatch) => {
  expect(await check('/a.js', 'text/html', undefined, body)).toBe(mismatch);
});

test.each([
  [hash('sha256', 'body'), undefined],
  [hash('sha512', 'body', 'base64url'), undefined],
  [`${hash('sha384', 'other')} ${hash('sha384', 'body')}?option`, undefined],
  [`${hash('sha256', 'body')} ${hash('sha512', 'other')}`, 'integrity'],
  ['sha256-', 'integrity'],
  [hash('md5', 'body'), 'content-type'],
])('integrity %s goes before the type: %s', async (integrity, mismatch) => {
  expect(await check('/a.js', 'text/html', integrity)).toBe(mismatch);
});
