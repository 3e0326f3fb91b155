// A site with a guide and a blog, each page of which has a script of its own.
import { randomBytes } from 'node:crypto';
import { bundle, until } from '../../rig';
import { build, hashed, openHost, page, script } from '../deploys/host';

const filler = new Map();

/** Text that does not compress, and is the same for the same name. */
function noise(name) {
  if (!filler.has(name)) filler.set(name, randomBytes(3000).toString('base64'));
  return filler.get(name);
}

export const pages = ['guide/one', 'guide/two', 'guide/三 3', 'blog/post', 'blog/drafts/idea'];

export const chunkOf = (name, n) => hashed(name.replace(/\W/g, '_'), n);

/** `changed` gives each page's release, where that is not 1. */
export function docsFiles(changed = {}) {
  const files = { 'index.html': page(changed.home ?? 1, []) };
  for (const name of pages) {
    const n = changed[name] ?? 1;
    files[`${name}.html`] = `${page(n, [chunkOf(name, n)])}<!-- ${noise(name)} -->`;
    files[chunkOf(name, n)] = script(n);
  }
  return files;
}

export const groups = {
  guide: { globPatterns: ['guide/**'], install: 'on-request' },
  blog: { globPatterns: ['blog/**'], globIgnores: ['blog/drafts/**'], install: 'on-use' },
};

let library;

/** Gives a tab's page `@switchyard/window` as `library`. */
export async function addLibrary(tab) {
  library ??= await bundle(
    `import * as library from '@switchyard/window'; self.library = library;`,
  );
  await tab.evaluate((code) => void (0, eval)(code), library);
}

/** A visitor on `url`, whose first worker has just taken over. */
export async function firstVisit(open, options, { url = '/', files = docsFiles() } = {}) {
  const site = await openHost(open, await build(files, options), {
    mayWait: options.skipWaiting === false,
  });
  await site.visit(url);
  site.fetched();
  expect(await site.update()).toBe('installed');
  await until(() => site.evaluate(() => !!navigator.serviceWorker.controller), 'a controller');
  await addLibrary(site);
  let tab;
  return Object.assign(site, {
    async deployDocs(changed, next = options) {
      site.host.files = await build(docsFiles(changed), next);
      site.fetched();
      return site.update();
    },

    /** The site's own files that the worker has fetched since the last call, without the lists. */
    fetchedFiles: () =>
      site
        .fetched()
        .map(decodeURIComponent)
        .filter((path) => !path.startsWith('sw-files/')),

    /** The releases whose code a page runs while the server is down, or `null` if it does not open. */
    async offline(name) {
      await site.idle();
      site.down();
      tab ??= await site.openTab('about:blank');
      const ran = await tab
        .goto(`/${name}`)
        .then(() => tab.evaluate(() => self.ran ?? null))
        .catch((error) => {
          if (!/net::ERR_|NS_ERROR_/.test(error.message)) throw error;
          return null;
        });
      await tab.goto('about:blank');
      site.up();
      return ran;
    },
  });
}
