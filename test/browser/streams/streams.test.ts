import { gate, inEachBrowser, until } from '../../rig';

const worker = `
  import { registerRoute, setCatchHandler } from '@switchyard/routing';
  import * as streams from '@switchyard/streams';
  import * as peer from 'workbox-streams';
  Object.assign(self, { streams, peer, cancelled: [] });
  self.endless = (name) => new ReadableStream({
    pull(controller) {
      self.pulls = (self.pulls ?? 0) + 1;
      controller.enqueue(new Uint8Array(8));
    },
    cancel: (reason) => void cancelled.push(name + ' ' + (reason?.name ?? reason)),
  }, { highWaterMark: 0 });
  registerRoute(/\\/page\\/(\\w+)/, streams.strategy([
    ({ params }) => '<body>head of ' + params[0] + ', ',
    ({ url }) => fetch('/part' + url.search),
    () => ', foot',
  ]));
  registerRoute('/broken', streams.strategy([() => endless('started'), () => { throw 'bug'; }]));
  setCatchHandler(() => new Response('caught'));`;

inEachBrowser(({ open }) => {
  test('a page gets the first part before the last has arrived', async () => {
    const release = gate();
    const site = await open({
      worker,
      routes: {
        '/part': async ({ query }) => (query.has('held') && (await release), 'middle'),
      },
    });
    expect(await site.navigate('/page/one')).toBe('head of one, middle, foot');

    const first = await site.evaluate(async () => {
      const response = await fetch('/page/two?held');
      self.reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      return (await reader.read()).value;
    });
    expect(first).toBe('<body>head of two, ');
    release.open();
    const rest = await site.evaluate(async () => {
      let text = '';
      for (let next = await reader.read(); !next.done; next = await reader.read())
        text += next.value;
      return text;
    });
    expect(rest).toBe('middle, foot');

    expect(await site.text('/broken')).toBe('caught');
    await until(() => site.inWorker(() => cancelled.includes('started bug')));
    await site.idle();
  });

  test('sources, back pressure, cancelling and failures', async () => {
    const site = await open({ worker });

    const [ours, theirs] = await site.inWorker(() =>
      Promise.all(
        [streams, peer].map(async ({ concatenateToResponse, isSupported }) => {
          const { done, response } = concatenateToResponse(
            [
              'é ',
              '',
              Promise.resolve(new Response('response ')),
              new Blob(['blob ']),
              new TextEncoder().encode('bytes '),
              new Response('stream ').body,
              new URLSearchParams({ a: 'b' }),
            ],
            { 'x-own': '1' },
          );
          return [isSupported(), [...response.headers], await response.text(), await done];
        }),
      ),
    );
    expect(ours).toEqual(theirs);
    expect(ours[2]).toBe('é response blob bytes stream a=b');

    const slow = await site.inWorker(async () => {
      const settle = () => new Promise((resolve) => setTimeout(resolve));
      let arrive;
      const late = new Promise((resolve) => (arrive = resolve));
      const { done, stream } = streams.concatenate([
        endless('a'),
        new Response(endless('b')),
        late,
      ]);
      const reader = stream.getReader();
      for (let reads = 0; reads < 3; reads++) await reader.read();
      await settle();
      const pulled = pulls;
      await reader.cancel('enough');
      await done;
      arrive(endless('late'));
      await settle();
      return { pulled, cancelled: cancelled.splice(0) };
    });
    expect(slow.pulled).toBeLessThanOrEqual(5);
    expect(slow.cancelled.sort()).toEqual(['a enough', 'b enough', 'late enough']);

    const outcomes = await site.inWorker(async (otherOrigin) => {
      const outcomeOf = async (parts) => {
        const { done, stream } = streams.concatenate(parts);
        const read = stream.pipeTo(new WritableStream());
        const ends = await Promise.allSettled([read, done]);
        return ends.map(({ reason }) => reason?.name ?? 'ended').join();
      };
      const failing = () => Promise.reject(new RangeError());
      return [
        await outcomeOf([]),
        await outcomeOf(['a', new Response(null, { status: 204 })]),
        await outcomeOf(['a', failing(), failing(), endless('after')]),
        await outcomeOf([caches.match('/never')]),
        await outcomeOf([fetch(otherOrigin, { mode: 'no-cors' })]),
        ...cancelled,
      ];
    }, site.otherOrigin);
    expect(outcomes).toEqual([
      'ended,ended',
      'ended,ended',
      'RangeError,RangeError',
      'missing-streams-source,missing-streams-source',
      'opaque-streams-source,opaque-streams-source',
      'after RangeError',
    ]);
  });
});
