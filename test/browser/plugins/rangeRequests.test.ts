import { SILENCE_MS } from '../../../packages/plugins/src/range-requests/WholeDownload';
import { gate, holdTimers, inEachBrowser, until } from '../../rig';
import { workerWith } from './workerWith';

/** A download that nobody listens to goes on until `runHeldTimers()`. */
const ranged = (first = '', options = '') =>
  holdTimers(SILENCE_MS) +
  workerWith(
    `new CacheFirst({ cacheName: 'c', plugins: [${first} new RangeRequestsPlugin(${options})] })`,
  );

/** Silence, as 16-bit mono at 44.1 kHz. */
function wav(seconds) {
  const file = Buffer.alloc(44 + seconds * 88_200);
  file.write('RIFF');
  file.writeUInt32LE(file.length - 8, 4);
  file.write('WAVEfmt ', 8);
  [16, 0x10001, 44_100, 88_200, 0x100002].forEach((word, n) =>
    file.writeUInt32LE(word, 16 + 4 * n),
  );
  file.write('data', 36);
  file.writeUInt32LE(file.length - 44, 40);
  return file;
}

/** A route that honours `Range`, as a static server does. */
const serve =
  (file, type = 'text/plain') =>
  ({ headers: { range } }) => {
    const headers = { 'content-type': type, 'access-control-allow-origin': '*' };
    if (!range) return { headers, body: file };
    const [, first, last] = /(\d+)-(\d*)/.exec(range);
    const body = file.subarray(Number(first), last ? Number(last) + 1 : undefined);
    headers['content-range'] = `bytes ${first}-${Number(first) + body.length - 1}/${file.length}`;
    return { status: 206, headers, body };
  };

/** Seeks to `time` in a new element, and plays `length` seconds from there. Gives the duration. */
async function playFrom(src, time, crossOrigin, length = 0.2) {
  const audio = Object.assign(new Audio(), { crossOrigin, muted: true, src });
  const next = (type) =>
    new Promise((resolve, reject) => {
      audio.addEventListener(type, resolve, { once: true });
      setTimeout(() => reject(new Error(`No ${type} at ${audio.currentTime} s`)), 25_000);
      audio.onerror = () => reject(new Error(`${audio.error.code}: ${audio.error.message}`));
    });
  document.body.append(audio);
  audio.preload = 'auto';
  await next('canplay');
  if (time) {
    audio.currentTime = time;
    await next('seeked');
  }
  if (Math.abs(audio.currentTime - time) > 1) throw new Error(`Landed at ${audio.currentTime}`);
  await audio.play();
  while (length && audio.currentTime < time + length) await next('timeupdate');
  const { duration } = audio;
  audio.removeAttribute('src');
  audio.load();
  return Math.round(duration);
}

const letters = Buffer.from('abcdefghij');

async function part(site, url, range, headers) {
  const answer = await site.fetch(url, { headers: { range, ...headers } });
  return answer.error ?? [answer.status, answer.headers['content-range'], answer.body];
}

inEachBrowser(({ open, engine }) => {
  test.each([
    ['this origin', 20],
    ['this origin', 200],
    ['another origin', 20],
  ])('audio from %s, %d s long, plays and seeks offline after one play', async (from, seconds) => {
    const site = await open({
      worker: ranged(),
      routes: { '/a.wav': serve(wav(seconds), 'audio/wav') },
    });
    const [url, crossOrigin] =
      from === 'this origin' ? ['/a.wav', null] : [`${site.otherOrigin}/a.wav`, 'anonymous'];
    expect(await site.evaluate(playFrom, url, 0, crossOrigin)).toBe(seconds);
    await until(() => site.evaluate(async (url) => Boolean(await caches.match(url)), url));
    // A new page has none of the first one's buffers.
    await site.goto('/');
    site.down();
    expect(await site.evaluate(playFrom, url, seconds - 5, crossOrigin)).toBe(seconds);
  });

  test.each(['this origin', 'another origin'])(
    'a seek during the first download from %s is answered by the server',
    async (from) => {
      const file = wav(200);
      const rest = gate();
      const route = async (request, response) => {
        if (request.headers.range) return serve(file, 'audio/wav')(request);
        response.writeHead(200, {
          'content-type': 'audio/wav',
          'content-length': file.length,
          'accept-ranges': 'bytes',
          'access-control-allow-origin': '*',
        });
        response.write(file.subarray(0, 3_000_000));
        await rest;
        response.end(file.subarray(3_000_000));
      };
      const site = await open({ worker: ranged(), routes: { '/a.wav': route } });
      // WebKitGTK now and then stalls after a seek over the network, also with no worker.
      const length = engine === 'webkit' ? 0 : 0.2;
      const [url, crossOrigin] =
        from === 'this origin' ? ['/a.wav', null] : [`${site.otherOrigin}/a.wav`, 'anonymous'];
      expect(await site.evaluate(playFrom, url, 150, crossOrigin, length)).toBe(200);
      rest.open();
      await until(() => site.evaluate(async (url) => Boolean(await caches.match(url)), url));
    },
  );

  test('a range from the start stores the whole, and a later one goes to the server', async () => {
    const site = await open({ worker: ranged(), routes: { '/a': serve(letters) } });
    expect(await part(site, '/a', 'bytes=4-5')).toEqual([206, 'bytes 4-5/10', 'ef']);
    expect(await site.stored()).toEqual({});
    expect(await part(site, '/a', 'bytes=0-1')).toEqual([206, 'bytes 0-1/10', 'ab']);
    expect(await site.stored()).toEqual({ c: { '/a': 'abcdefghij' } });
    const asked = site.requests.filter(({ path }) => path === '/a');
    expect(asked.map(({ headers }) => headers.range)).toEqual(['bytes=4-5', undefined]);

    site.down();
    expect(await part(site, '/a', 'bytes=-3')).toEqual([206, 'bytes 7-9/10', 'hij']);
    expect(await part(site, '/a', 'bytes=8-99')).toEqual([206, 'bytes 8-9/10', 'ij']);
    expect(await part(site, '/a', 'bytes=10-')).toEqual([416, 'bytes */10', '']);
    expect(await part(site, '/a', 'bytes=5-2')).toEqual([200, undefined, 'abcdefghij']);
    expect(await site.text('/a')).toBe('abcdefghij');
  });

  test('the first bytes do not wait for the rest, and a file cut off is not stored', async () => {
    const rest = gate();
    const slow = async ({ path }, response) => {
      response.writeHead(200, { 'content-type': 'audio/wav', 'content-length': 8192 });
      response.write('a'.repeat(4096));
      await rest;
      if (path === '/cut') response.destroy();
      else response.end('b'.repeat(4096));
    };
    const site = await open({ worker: ranged(), routes: { '/slow': slow, '/cut': slow } });
    for (const url of ['/slow', '/cut'])
      expect(await part(site, url, 'bytes=0-1')).toEqual([206, 'bytes 0-1/8192', 'aa']);
    rest.open();
    // A write that has waited long for its body no longer keeps its event open.
    await until(() => site.evaluate(async () => Boolean(await caches.match('/slow'))));
    expect(Object.keys((await site.stored()).c)).toEqual(['/slow']);
    expect(await part(site, '/slow', 'bytes=4095-4096')).toEqual([
      206,
      'bytes 4095-4096/8192',
      'ab',
    ]);
  });

  test('a file over maxDownloadBytes is passed on and not stored', async () => {
    const site = await open({
      worker: ranged('', '{ maxDownloadBytes: 9 }'),
      routes: { '/a': serve(letters), '/b': serve(letters.subarray(1)) },
    });
    expect(await part(site, '/a', 'bytes=0-1')).toEqual([206, 'bytes 0-1/10', 'ab']);
    expect(await part(site, '/b', 'bytes=0-1')).toEqual([206, 'bytes 0-1/9', 'bc']);
    expect(await site.stored()).toEqual({ c: { '/b': 'bcdefghij' } });
  });

  test("a range of a CDN's file is that range, and only a small file is stored for it", async () => {
    const site = await open({
      worker: ranged('', '{ maxDownloadBytes: 1000 }'),
      routes: { '/large': serve(Buffer.alloc(10e6, 'l')), '/small': serve(Buffer.alloc(900, 's')) },
    });
    for (const name of ['large', 'large', 'small']) {
      const [status, , body] = await part(site, `${site.otherOrigin}/${name}`, 'bytes=0-99');
      expect([status, body]).toEqual([206, name[0].repeat(100)]);
    }
    expect(Object.keys((await site.stored()).c)).toEqual([`${site.otherOrigin}/small`]);
    const whole = site.requests.filter(
      ({ method, path, headers }) => method === 'GET' && path === '/large' && !headers.range,
    );
    expect(whole).toHaveLength(1);
  });

  test('six players start two whole downloads, which stop once nobody listens', async () => {
    const downloads = new Set();
    const route = (request, response) => {
      if (request.headers.range) return serve(letters)(request);
      downloads.add(request.path);
      response.on('close', () => downloads.delete(request.path));
      response.writeHead(200, { 'content-type': 'audio/wav', 'content-length': 1e6 });
      response.write('a'.repeat(4096));
    };
    const site = await open({ worker: ranged(), routes: { '*': route, '/next': 'next' } });
    const passTime = () => site.inWorker(() => runHeldTimers());
    const listener = await site.openTab();
    await listener.evaluate(async () => {
      self.playing = await fetch('/heard', { headers: { range: 'bytes=0-' } });
    });
    for (const n of [1, 2, 3, 4, 5]) expect((await part(site, `/${n}`, 'bytes=0-1'))[0]).toBe(206);
    expect([...downloads]).toEqual(['/heard', '/1']);
    expect(await site.text('/next')).toBe('next');

    await until(async () => (await passTime(), !downloads.has('/1')));
    await passTime();
    expect([...downloads]).toEqual(['/heard']);
    await listener.close();
    await until(async () => (await passTime(), downloads.size === 0));
    await part(site, '/6', 'bytes=0-1');
    expect([...downloads]).toEqual(['/6']);
  });

  test('works behind a plugin whose cache key has no headers', async () => {
    const site = await open({
      worker: ranged('{ cacheKeyWillBeUsed: ({ request }) => request.url },'),
    });
    await site.evaluate(async () => (await caches.open('c')).put('/a', new Response('abcdefghij')));
    expect(await part(site, '/a', 'bytes=2-3')).toEqual([206, 'bytes 2-3/10', 'cd']);
  });
});
