// Files that a budget or a group leaves to be stored on use.
import { inEachBrowser, until } from '../../rig';
import { build, html, load, page, script } from '../deploys/host';
import { keys } from '../precaching/release';
import { chunkOf, docsFiles, firstVisit, groups } from './docsSite';

const budget = { budget: 1000 };

inEachBrowser(({ open }) => {
  test('a first visit fetches no list, and a page that was read follows each deploy', async () => {
    const site = await firstVisit(open, budget);
    expect(site.fetched()).toEqual(['index.html']);
    for (const name of ['guide/one', 'guide/三 3.html', 'blog/post']) await site.visit(`/${name}`);
    await site.visit();
    expect([await site.offline('guide/one'), await site.offline('guide/三 3')]).toEqual([
      [1, 1],
      [1, 1],
    ]);
    expect(await site.offline('guide/two')).toBeNull();

    expect(await site.deployDocs({ 'guide/one': 2, 'guide/two': 2 })).toBe('installed');
    expect(site.fetchedFiles()).toEqual([chunkOf('guide/one', 2), 'guide/one.html']);
    expect([await site.offline('guide/one'), await site.offline('blog/post')]).toEqual([
      [2, 2],
      [1, 1],
    ]);
    await site.visit();
    await until(
      async () => (
        await site.linger(),
        !(await keys(site)).includes(`/${chunkOf('guide/one', 1)}`)
      ),
    );
    expect(await keys(site)).toHaveLength(7);
  });

  test('the page that a first visit began on is stored', async () => {
    const site = await firstVisit(open, budget, { url: '/guide/two?utm_source=a#top' });
    expect(await site.offline('guide/two')).toEqual([1, 1]);
  });

  test('other requests reach the later routes and the server, most of them with no list fetched', async () => {
    const site = await firstVisit(open, { ...budget, navigateFallback: 'index.html' });
    site.route('/api/me', 'me');
    site.route('/guide/photo.png', 'photo');
    site.fetched();
    expect([await site.text('/api/me'), await site.text('/guide/photo.png')]).toEqual([
      'me',
      'photo',
    ]);
    expect(site.fetched()).toEqual(['api/me', 'guide/photo.png']);
    expect(await site.visit('/guide/two')).toEqual([1, 1]);
    expect(await site.visit('/guide/a-route-of-the-app')).toEqual([1]);
    expect(await site.offline('guide/another-route')).toEqual([1]);
  });

  test('offline, a page that was never read gets the offline page', async () => {
    const files = { ...docsFiles(), 'offline.html': page(9, []) };
    const site = await firstVisit(open, { ...budget, offlinePage: 'offline.html' }, { files });
    // Before the worker has read the list that has the page, and after.
    expect(await site.offline('guide/two')).toEqual([9]);
    await site.visit('/guide/one');
    expect(await site.offline('guide/two')).toEqual([9]);
  });

  test('a file is verified when it is first used', async () => {
    const site = await firstVisit(open, budget);
    site.host.faults = { [chunkOf('guide/one', 1)]: html('<h1>Not found</h1>') };
    expect(await site.visit('/guide/one')).toEqual([1]);
    await site.idle();
    expect(await keys(site)).not.toContain(`/${chunkOf('guide/one', 1)}`);
    site.host.faults = {};
    expect(await site.visit('/guide/one')).toEqual([1, 1]);
    expect(await site.offline('guide/one')).toEqual([1, 1]);
  });

  test.each([
    ['has deleted', false],
    ['still has', true],
  ])(
    "when the host has moved on and %s the old lists, a new page is the next release's",
    async (_, keepsOld) => {
      const options = { ...budget, skipWaiting: false };
      const files = (n) => ({
        ...docsFiles(),
        'index.html': page(n, ['config.js']),
        'config.js': script(n),
        'guide/two.html': `${page(n, ['config.js'])}${docsFiles()['guide/two.html'].slice(-4009)}`,
      });
      const site = await firstVisit(open, options, { files: files(1) });
      site.host.files = { ...(keepsOld && site.host.files), ...(await build(files(2), options)) };
      expect(await site.update()).toBe('installed');
      expect(await site.visit('/guide/two')).toEqual([2, 2]);
      await until(
        async () => (await keys(site)).some((key) => key.includes('two')),
        'the waiting worker to store it',
      );

      site.down();
      await until(() =>
        site.evaluate(async () => {
          const { waiting, active } = await navigator.serviceWorker.getRegistration();
          waiting?.postMessage({ type: 'SKIP_WAITING' });
          return !waiting && active.state === 'activated';
        }),
      );
      expect(await load(site, 'config.js')).toBe(2);
      expect(await site.offline('guide/two')).toEqual([2, 2]);
    },
  );

  test('a page that a router shows by loading a script is stored, and a prefetch stores nothing', async () => {
    const files = (n) => ({
      ...docsFiles(),
      'guide/one.html': `${page(n, [`assets/one.md.${n}AAAAAAA.lean.js`])}${docsFiles()['guide/one.html'].slice(-4009)}`,
      [`assets/one.md.${n}AAAAAAA.lean.js`]: script(n),
      [`assets/one.md.${n}AAAAAAA.js`]: script(n),
    });
    const site = await firstVisit(open, budget, { files: files(1) });
    await site.fetch('/assets/one.md.1AAAAAAA.js', { mode: 'no-cors' });
    await site.idle();
    expect(await keys(site)).toHaveLength(1);
    expect(await load(site, 'assets/one.md.1AAAAAAA.js')).toBe(1);
    expect(await site.offline('guide/one')).toEqual([1, 1]);
    site.host.files = await build(files(2), budget);
    expect(await site.update()).toBe('installed');
    await site.visit();
    site.down();
    expect(await load(site, 'assets/one.md.2AAAAAAA.js')).toBe(2);
  });

  test('an on-use group is stored on use, an on-request one is not, and the rest at once', async () => {
    const site = await firstVisit(open, { groups });
    for (const name of ['guide/one', 'blog/post'])
      expect(await site.visit(`/${name}`)).toEqual([1, 1]);
    await site.visit();
    const outcomes = [];
    for (const name of ['guide/one', 'blog/post', 'blog/drafts/idea'])
      outcomes.push(await site.offline(name));
    expect(outcomes).toEqual([null, [1, 1], [1, 1]]);
  });

  test('a shell does not answer in place of a page that is stored only on request', async () => {
    const site = await firstVisit(open, { groups, navigateFallback: 'index.html' });
    expect(await site.visit('/guide/one')).toEqual([1, 1]);
  });

  test('a page whose name has a dot is stored, and so is a sound that a player asks a range of', async () => {
    const files = { ...docsFiles(), 'guide/vite.config.html': docsFiles()['guide/one.html'] };
    files['guide/sound.mp3'] = files['guide/two.html'];
    const site = await firstVisit(open, budget, { files });
    const part = { status: 206, headers: { 'content-range': 'bytes 0-0/9999' }, body: '<' };
    site.host.faults['guide/sound.mp3'] = ({ headers }) =>
      headers.range ? part : files['guide/sound.mp3'];
    await site.text('/guide/sound.mp3', { headers: { range: 'bytes=0-0' } });
    await site.visit('/guide/vite.config');
    expect(await site.offline('guide/vite.config')).toEqual([1, 1]);
    expect((await keys(site)).join()).toContain('sound.mp3');
  });

  test('a page that was read and is now refused holds up no update, but a stale one does', async () => {
    const site = await firstVisit(open, budget);
    await site.visit('/guide/one');
    await site.visit();
    await site.idle();
    site.host.faults = { 'guide/one.html': docsFiles()['guide/one.html'] };
    expect(await site.deployDocs({ 'guide/one': 2 })).toBe('failed');
    site.host.faults = { 'guide/one.html': { status: 403 } };
    expect(await site.update()).toBe('installed');
  });

  test('behind a CDN that rewrites pages, they are stored all the same', async () => {
    const site = await firstVisit(open, budget);
    site.host.rewrite = (text) => text.replace('<script', `<script nonce="${Math.random()}"`);
    await site.visit('/guide/one');
    expect(await site.offline('guide/one')).toEqual([1, 1]);
  });
});
