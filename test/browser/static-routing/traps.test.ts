import { inEachBrowser } from '../../rig';
import { worker } from './support';

const cdn = 'https://cdn.test';
const list = (lists) => `new NavigationRoute(say(''), ${lists})`;
const path = (pattern) => `new ExpressRoute('${pattern}', say(''))`;

// A route, a URL that it nearly fits, and words of the trap and of the fix.
const traps = [
  [/^\/api\//, '/api/a', /whole URL.*Leave out the "\^".*pathname/],
  [/\.png$/, `${cdn}/a.png`, /first character.*Start the RegExp with https:\/\/cdn\.test/],
  [/\.png$/, '/a.png?v=1', /query "\?v=1" is tested too.*\(\\\?\|\$\)/],
  [/\.png$/, '/a.PNG', /letter case.*"i" flag/],
  [/\.png$/, '/page#a.png', /fragment "#a.png".*has a "#"/],
  [/\/café/, '/café', /escaped text.*caf%C3%A9/],
  [/\/docs\/$/, '/docs', /trailing slash.*\\\/\?/],
  [`'/users/:id'`, '/users/7', /one exact URL, not a pattern.*ExpressRoute\('\/users\/:id'/],
  [`'/api/*'`, '/api/a', /not a pattern.*ExpressRoute\('\/api\/\{\*rest\}'/],
  [`'/api/'`, '/api/a', /not a prefix.*ExpressRoute\('\/api\{\/\*rest\}'/],
  [`'/a'`, '/a?v=1', /query included.*ExpressRoute\('\/a'/],
  [`'/a'`, `${cdn}/a`, /For https:\/\/cdn\.test, give the whole URL/],
  [path('/a/:id'), `${cdn}/a/1`, /path fits.*Put https:\/\/cdn\.test before/],
  [path('/a/*rest'), '/a/', /one more segment.*\{\/\*rest\}/],
  [path('/a/:id'), '/a/1/b', /fits \/a\/1, and nothing below/],
  [list('{ denylist: [/^\\/a/] }'), '/admin', /denylist has \/\^\\\/a\//],
  [list('{ allowlist: [/^http.*app/] }'), '/app', /path and query.*Leave the origin out/],
  [list('{ allowlist: [/^\\/app$/] }'), '/app?a', /query "\?a" is tested too/],
  // Far off, so there is nothing to advise.
  [/^\/api\//, '/other', /^The URL does not fit\.$/],
  [`'/users/:id'`, '/other/7', /^The URL does not fit\.$/],
  [path('/a/:id'), '/b/1', /^The path does not fit\.$/],
];

inEachBrowser(
  ({ open }) => {
    test('explainRequest names the trap and the fix where a route nearly fits', async () => {
      const site = await open({
        worker: worker(traps.map(([route]) => `registerRoute(${route}, say(''));`).join('')),
      });
      const whys = await site.inWorker(
        (urls) =>
          Promise.all(
            urls.map(async (url, index) => {
              const router = new routing.Router();
              router.registerRoute(routing.getDefaultRouter().routes.get('GET')[index]);
              const { passed } = await routing.explainRequest(
                { url, mode: 'navigate' },
                { router },
              );
              return passed[0].why;
            }),
          ),
        traps.map(([, url]) => url),
      );
      expect(whys).toEqual(traps.map(([, , words]) => expect.stringMatching(words)));
    });

    test('and where a declared pattern does', async () => {
      const site = await open();
      const staticRoutes = ['/form/*', '/~a', '*.png'].map((urlPattern) => ({
        condition: { urlPattern },
        source: 'network',
      }));
      await site.deploy(worker(`useStaticRouting(${JSON.stringify({ staticRoutes })});`), {
        path: '/app/sw.js',
      });
      await site.goto('/app/');
      const why = async (url, index) =>
        (await site.inWorker((url) => routing.explainRequest(url), url)).passed[index].why;
      expect(await why('/form', 0)).toMatch(/trailing slash.*\{\/\*\}\?/);
      expect(await why(`${cdn}/form/a`, 0)).toMatch(/Put https:\/\/cdn\.test before/);
      expect(await why('/%7Ea', 1)).toMatch(/escapes as they are spelled/);
      expect(await why('/a.png', 2)).toMatch(/relative to the worker's script.*Start it with "\/"/);
    });
  },
  { only: ['chromium'] },
);
