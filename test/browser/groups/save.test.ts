// `saveGroup`, `listGroups` and `removeGroup`.
import { gate, inEachBrowser, until } from '../../rig';
import { build } from '../deploys/host';
import { keys } from '../precaching/release';
import { addLibrary, chunkOf, docsFiles, firstVisit, groups } from './docsSite';

/** With a budget, so that the pages' scripts are deferred too. */
const options = { groups, budget: 1000 };

const call = (site, method, name) =>
  site.evaluate(
    (method, name) => {
      self.progress = [];
      self.stopper = new AbortController();
      const settings = { signal: stopper.signal, onProgress: (each) => progress.push(each) };
      return library[method](name, settings).then(
        (value) => value ?? 'done',
        (error) => `${error.name}: ${error.message}`,
      );
    },
    method,
    name,
  );

const savedGroups = async (site) =>
  (await call(site, 'listGroups')).filter(({ saved }) => saved).map(({ name }) => name);

/** Holds the answer for one page of the guide, until the result is opened. */
function holdOnePage(site) {
  const held = gate();
  site.host.faults = { 'guide/two.html': () => held };
  return held;
}

const allButOneStored = (site) =>
  until(async () => (await keys(site)).length === 6, 'all files but one');

inEachBrowser(({ open }) => {
  test('a group is saved with progress, follows a deploy, and can be removed', async () => {
    const site = await firstVisit(open, options);
    const files = docsFiles();
    const size = Object.keys(files)
      .filter((path) => path.includes('guide'))
      .reduce((sum, path) => sum + Buffer.byteLength(files[path]), 0);
    expect((await call(site, 'listGroups'))[0]).toEqual({
      name: 'guide',
      install: 'on-request',
      count: 6,
      size,
      saved: false,
    });

    expect(await call(site, 'saveGroup', 'guide')).toBe('done');
    const progress = await site.evaluate(() => self.progress);
    expect(progress.at(-1)).toEqual({ done: 6, total: 6, bytesDone: size, bytesTotal: size });
    const counts = progress.map(({ done }) => done);
    expect(counts).toEqual([...new Set(counts)].sort());
    expect(await site.offline('guide/三 3')).toEqual([1, 1]);

    expect(await site.deployDocs({ 'guide/two': 2, 'blog/post': 2 })).toBe('installed');
    expect(site.fetchedFiles()).toEqual([chunkOf('guide/two', 2), 'guide/two.html']);
    expect([await site.offline('guide/one'), await site.offline('guide/two')]).toEqual([
      [1, 1],
      [2, 2],
    ]);
    await site.visit('/blog/post');
    await site.idle();
    await addLibrary(site);
    site.down();
    expect(await savedGroups(site)).toEqual(['guide']);
    expect(await call(site, 'removeGroup', 'guide')).toBe('done');
    expect(await savedGroups(site)).toEqual([]);
    site.up();
    await until(
      async () => (await site.linger(), (await keys(site)).length === 3),
      'only the home page and the post',
    );
    expect(await site.deployDocs({ home: 3 })).toBe('installed');
    expect(site.fetchedFiles().join()).not.toContain('guide');
  });

  test('a save that is stopped or cut off rejects, and the next one fetches only the rest', async () => {
    const site = await firstVisit(open, options);
    const held = holdOnePage(site);
    const saving = call(site, 'saveGroup', 'guide');
    await allButOneStored(site);
    await site.evaluate(() => stopper.abort());
    expect(await saving).toMatch(/^AbortError/);
    held.open();

    site.host.faults = { 'guide/two.html': (_, response) => void response.destroy() };
    expect(await call(site, 'saveGroup', 'guide')).toMatch(
      /^NetworkError: The group "guide".*two\.html/,
    );
    expect(await savedGroups(site)).toEqual([]);
    site.host.faults = {};
    site.fetched();
    expect(await call(site, 'saveGroup', 'guide')).toBe('done');
    expect(site.fetched()).toEqual(['guide/two.html']);
  });

  test.each([
    ['has deleted', false],
    ['still has', true],
  ])(
    'a save takes nothing of a later release from a host that %s the old files',
    async (_, keepsOld) => {
      const site = await firstVisit(open, { ...options, skipWaiting: false });
      const next = await build(docsFiles({ 'guide/two': 2 }), { ...options, skipWaiting: false });
      // The update itself is held up, so that whatever is stored is the old worker's doing.
      site.host.files = {
        ...(keepsOld && site.host.files),
        ...next,
        'sw.js': `${next['sw.js']}; throw new Error();`,
      };
      expect(await call(site, 'saveGroup', 'guide')).toMatch(/^VersionError: The group "guide"/);
      expect(await savedGroups(site)).toEqual([]);
      expect((await keys(site)).join()).not.toContain('two.html');
    },
  );

  test('an unknown name gets an error that lists the groups', async () => {
    const site = await firstVisit(open, options);
    for (const method of ['saveGroup', 'removeGroup'])
      expect(await call(site, method, 'guides')).toBe(
        'NotFoundError: The group "guides" does not exist. The groups are: guide, blog.',
      );
  });

  test('with no worker there are no groups', async () => {
    const site = await open();
    await addLibrary(site);
    expect(await call(site, 'listGroups')).toEqual([]);
    expect(await call(site, 'saveGroup', 'guide')).toMatch(
      /^InvalidStateError: .*needs a service worker/,
    );
  });
});

inEachBrowser(
  ({ open }) => {
    test('a save that cannot fit the quota is refused before it downloads', async () => {
      const files = { ...docsFiles(), 'guide/film.bin': Buffer.alloc(3_000_000) };
      const site = await firstVisit(open, options, { files });
      const session = await site.page.createCDPSession();
      await session.send('Storage.overrideQuotaForOrigin', {
        origin: site.origin,
        quotaSize: 2_000_000,
      });
      site.fetched();
      expect(await call(site, 'saveGroup', 'guide')).toMatch(
        /^QuotaExceededError: The group "guide".*needs 30\d{5} more bytes/,
      );
      expect(site.fetchedFiles()).toEqual([]);
    });

    test('a save whose worker is killed goes on where it stopped', async () => {
      const site = await firstVisit(open, options);
      const held = holdOnePage(site);
      const saving = call(site, 'saveGroup', 'guide');
      await allButOneStored(site);
      site.fetched();
      await site.stopWorker();
      site.host.faults = {};
      held.open();
      // The page learns of it only if one of its questions was under way.
      expect(await saving).toMatch(/^done$|^NetworkError.*stopped/);
      expect(await call(site, 'saveGroup', 'guide')).toBe('done');
      expect(site.fetched()).toEqual(['guide/two.html']);
    });
  },
  { only: ['chromium'] },
);

inEachBrowser(
  ({ open }) => {
    test('a save outlasts the time after which the browser stops a busy worker', async () => {
      const site = await firstVisit(open, options);
      const boot = await site.inWorker(() => rig.boot);
      // Longer than the minute that Firefox gives a worker after its last event.
      site.host.faults = {
        'guide/two.html'(_, response) {
          const body = docsFiles()['guide/two.html'];
          response.writeHead(200, { 'content-type': 'text/html' });
          let sent = 0;
          const timer = setInterval(() => {
            response.write(body.slice(sent, (sent += Math.ceil(body.length / 65))));
            if (sent < body.length) return;
            clearInterval(timer);
            response.end();
          }, 1000);
        },
      };
      expect(await call(site, 'saveGroup', 'guide')).toBe('done');
      expect([await site.inWorker(() => rig.boot), site.hits('/guide/two.html')]).toEqual([
        boot,
        1,
      ]);
    });
  },
  { only: ['firefox'] },
);
