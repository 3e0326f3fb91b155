import { pageOf } from './NextSite';

test.each([
  ['/shop/a?q=a%20b&_rsc=1x', '/shop/a?q=a%20b'],
  ['/shop/a?_rsc', '/shop/a'],
  ['/shop/_next/data/ID/index.json?n=1', '/shop?n=1'],
  ['/shop/_next/data/ID/posts/1.json?id=1&n=2', '/shop/posts/1?n=2'],
  ['/shop/_next/data/ID/other.json?id=1', '/shop/other?id=1'],
])('a request for %s is for the page %s', (asked, page) => {
  const server = { basePath: '/shop', pagesRouter: [[/^\/posts\/[^/]+$/, ['id']]] };
  expect(pageOf(new URL(asked, 'https://site'), server)).toBe(`https://site${page}`);
});
