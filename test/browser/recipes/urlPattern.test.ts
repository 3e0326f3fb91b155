import { inEachBrowser } from '../../rig';

const patterns = [
  ...`/api/* /api /api/ /* * *.png /*.png /**/*.png api/* ./api/* ../api/* /form{/*}? {/en}?/form/*
    /users/:id /users/:id? /users/:id+ /users/:id* /users/:id/posts /users/:id.json /users/:café
    /users{/:id}? /book{s}? /(.*) /users/:rest(.*) /api/*? /api/*/b /café/* /a%20b /A/* /a.png
    /api/*\\?q=* /api?q=* /api?q=:term /api? /api#top /api/*#* ?q=1 #top /api/*?q=1
    https://cdn.example/* https://cdn.example https://CDN.example:443/* https://*.example/*
    https://:sub.example/* https://{*.}?cdn.example/* https://cdn.example:8443/* https://cdn.example:*/*
    *://*:*/*.png http{s}?://cdn.example/* https://cdn.example?q=1 https://cdn.example{/*}?
    https://bücher.example/* /users/(\\d+) /users/:id(\\d+) /{open /api/+`.split(/\s+/),
  '/a b',
  { pathname: '/api/*' },
  { pathname: '*.png' },
  { pathname: '/a\\:b' },
  { pathname: '/api/*', search: '' },
  { pathname: '/*', search: '?q=*' },
  { search: 'q=1' },
  { hostname: 'cdn.example' },
  { hostname: '*.example', pathname: '/*.png' },
  { protocol: 'https:', port: '443' },
  { pathname: 'a.png', baseURL: 'https://cdn.example/' },
];

const urls =
  `/ /api /api/ /api/a /api/a/b /apis /api?q=1 /api?q=1/2 /api/a?q=1 /api/aq=1 /api#top /api/a#top
  /app/api/a /a.png /aXpng /app/a.png /app/i/a.png /a.png?v=1 /x?f=a.png /form /form/ /form/a /en/form/a
  /users /users/ /users/7 /users/7/ /users/7/posts /users/7.json /book /books /caf%C3%A9/a /a:b /a%20b
  /A/a /a/a /app/sw.js?q=1 /app/sw.js#top https://cdn.example/ https://cdn.example/?q=1
  https://cdn.example/a.png http://cdn.example/a.png https://cdn.example:8443/a https://a.cdn.example/a
  https://xn--bcher-kva.example/a https://other.test/api/a`.split(/\s+/);

// One engine's URLPattern is enough of an oracle.
inEachBrowser(
  ({ open }) => {
    test('the stand-in for URLPattern matches and refuses what the browser does', async () => {
      const site = await open({
        worker: `
          import { BasicURLPattern } from './packages/recipes/src/serwist/urlPattern/BasicURLPattern';
          self.BasicURLPattern = BasicURLPattern;`,
      });
      const [ours, native] = await site.inWorker(
        (patterns, urls) => {
          const baseURL = 'https://site.test/app/sw.js';
          const matches = (Pattern, given) => {
            try {
              const pattern =
                typeof given === 'string'
                  ? new Pattern(given, baseURL)
                  : new Pattern({ baseURL, ...given });
              if (pattern.hasRegExpGroups) return 'refused';
              return urls.filter((url) => pattern.test(new URL(url, baseURL).href)).join(' ');
            } catch {
              return 'refused';
            }
          };
          return [BasicURLPattern, URLPattern].map((Pattern) =>
            patterns.map((given) => `${JSON.stringify(given)}: ${matches(Pattern, given)}`),
          );
        },
        patterns,
        urls,
      );
      expect(ours).toEqual(native);
      expect(ours[0]).toBe('"/api/*": /api/ /api/a /api/a/b /api/a?q=1 /api/aq=1 /api/a#top');
    });
  },
  { only: ['chromium'] },
);
