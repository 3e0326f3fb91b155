import fc from 'fast-check';
import { folderURL, normalURL } from './url';

const normal = (path) => normalURL(new URL(path, 'https://host').href);
const formsOf = (paths, form) => new Set(paths.split(' ').map(form)).size;

test.each([
  '/[id].js /%5Bid%5D.js /%5bid%5d.js /[%69d]%2Ejs',
  '/~a /%7Ea /%7ea',
  '/é /%C3%A9 /%c3%a9',
  '/a+b&c=d@e /a%2Bb%26c%3Dd%40e',
  '/a|^{} /a%7C%5E%7B%7D',
  '/a /a? /a# /a?# /a#x /a?#x?y /a#%5B',
  "/a?b[]=' /a?b%5B%5d=%27 /a?b[]='#x",
  '/[a]/100% /%5Ba%5D/100%',
])('%s are one', (paths) => expect(formsOf(paths, normal)).toBe(1));

test.each([
  '/a/b /a%2Fb /a%252Fb /a%5Cb /a%%32%46b /a%2%46b',
  '/a /a/ /A /a%3F /a%23 /a?? /a%20 /a%00',
  '/a% /a%25',
  '/a;b /a%3Bb',
  '/?a=b&c /?a%3Db&c /?a=b%26c /?c&a=b /?a=b&c?',
  '/?a+b /?a%2Bb /?a%20b',
])('%s stay apart', (paths) => expect(formsOf(paths, normal)).toBe(paths.split(' ').length));

test('a normal URL is its own normal form, also once parsed again', () => {
  const piece = fc.constantFrom(...'% 2 5 F f / . ? # %32 %46 %2e %25 %5C %7b é ['.split(' '));
  const property = fc.property(fc.array(piece), (pieces) => {
    const once = normal(`/x${pieces.join('')}`);
    expect([normalURL(once), normal(once)]).toEqual([once, once]);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each([
  ['/docs /docs/ /docs/index.html /docs/index%2Ehtml?#a', 1],
  ['/ /index.html', 1],
  ['/docs?a /docs/?a /docs/index.html?a', 1],
  ['/docs /docs// /docsindex.html /docs/index.htm /docs/index.html/ /docs%2F', 6],
  ['/?to=/a /?to=/a/ /?to=/a/index.html', 3],
])('%s have %i folder forms', (paths, count) => {
  expect(formsOf(paths, (path) => folderURL(normal(path)))).toBe(count);
});
