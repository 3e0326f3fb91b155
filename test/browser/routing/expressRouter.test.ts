import { bundle, inEachBrowser } from '../../rig';

test('a worker that does not import it has none of it', async () => {
  const using = (name) => bundle(`import { ${name} } from '@switchyard/routing'; new ${name}();`);
  expect(await using('ExpressRouter')).toContain('ExpressRouter');
  expect(await using('Router')).not.toContain('ExpressRouter');
});

inEachBrowser(({ open }) => {
  test('it routes by method, path, RegExp and URL part from its first route', async () => {
    const site = await open({
      worker: `
        import { ExpressRouter } from '@switchyard/routing';
        import { StaleWhileRevalidate } from '@switchyard/strategies';
        self.ExpressRouter = ExpressRouter;
        const say = (text) => () => new Response(text, { headers: { said: text } });
        const router = new ExpressRouter();
        router.get(/^\\?debug=1$/, say('debug'), { urlMatchProperty: 'search' });
        router.get('/a:b*', say('literal'), { urlMatchProperty: 'pathname' });
        router.get(/\\/v(\\d+)$/, ({ params }) => new Response(params[0]));
        for (const method of ['put', 'patch', 'delete', 'head']) router[method]('/thing', say(method));
        router.all('/any', ({ request }) => new Response(null, { headers: { said: request.method } }));
        router
          .get(self.location.origin, new StaleWhileRevalidate(), { urlMatchProperty: 'origin' })
          .post('/users/:id', ({ params }) => new Response(params.id));`,
    });
    const said = async (url, method) => (await site.fetch(url, { method })).headers.said;

    expect(await site.text('/x?debug=1')).toBe('debug');
    expect(await site.text('/a:b*?q')).toBe('literal');
    expect(await site.text('/api/v12')).toBe('12');
    expect(await site.text('/users/a%20b', { method: 'POST' })).toBe('a b');
    expect(await site.text('/thing', { method: 'POST' })).toBe('/thing 1');
    for (const method of ['PUT', 'PATCH', 'DELETE', 'HEAD'])
      expect(await said('/thing', method)).toBe(method.toLowerCase());
    for (const method of ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'])
      expect(await said('/any', method)).toBe(method);

    expect(await site.text('/x?debug=10')).toBe('/x 1');
    await site.fetch(`${site.otherOrigin}/far`, { mode: 'no-cors' });
    expect(Object.values(await site.stored())).toEqual([{ '/x?debug=10': '/x 1' }]);

    const codes = await site.inWorker(() => {
      const handler = () => new Response();
      return [
        [7, handler],
        ['/a', handler, { urlMatchProperty: 'path' }],
        ['/:id?', handler],
        ['/a'],
      ].map((args) => {
        try {
          new ExpressRouter().get(...args);
        } catch (error) {
          return error.code;
        }
      });
    });
    expect(codes).toEqual(['invalid-match', 'invalid-match', 'invalid-path', 'invalid-handler']);
  });
});
