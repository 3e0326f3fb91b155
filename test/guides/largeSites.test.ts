// Follows docs/guides/large-sites.md with its own code and commands.
import { randomBytes } from 'node:crypto';
import { offline } from '../build/serve';
import { inEachBrowser, until } from '../rig';
import { Guide } from './Guide';
import { pageWith, projectWith, visit } from './reader';

const guide = new Guide('large-sites');
const [withBudget, withPage, button] = ['--budget', 'esbuild', '<button'].map((mark) =>
  guide.block(mark),
);
const sources = guide.files('switchyard.config.js', 'src/page.js', 'src/sw.ts');

/** Each is larger than the budget. */
const article = (title) => pageWith(title, `<!-- ${randomBytes(310_000).toString('base64')} -->`);
const pages = Object.fromEntries(
  ['guide/one', 'guide/two', 'blog/post'].map((name) => [`dist/${name}.html`, article(name)]),
);

inEachBrowser(
  ({ open }) => {
    test('with a budget, a page works offline once it has been read', async () => {
      const registration = `<script>navigator.serviceWorker.register('/sw.js')</script>`;
      const project = projectWith({ ...pages, 'dist/index.html': pageWith('Home', registration) });
      await project.sh(withBudget);
      const site = await open();
      await visit(site, project);
      expect(await offline(site, '/guide/one.html')).toBeNull();
      await site.navigate('/guide/one.html');
      await site.idle();
      expect(await offline(site, '/guide/one.html')).toBe('guide/one');
    });

    test.each([
      ['a generated worker', ''],
      ['your own worker', ' --worker src/sw.ts'],
    ])('the buttons save and remove the guide, with %s', async (_, flag) => {
      const project = projectWith({
        ...pages,
        ...sources,
        'dist/index.html': pageWith('Home', button),
      });
      await project.sh(withPage + flag);
      const site = await open();
      await visit(site, project);
      const shown = (id) =>
        until(() => site.evaluate((id) => !document.getElementById(id).hidden, id), id);
      await shown('save');
      await site.page.click('#save');
      await shown('remove');
      expect(await site.evaluate(() => document.querySelector('progress').value)).toBe(1);
      expect(await offline(site, '/guide/two.html')).toBe('guide/two');
      await site.evaluate(() => document.querySelector('#remove').click());
      await shown('save');
      expect(await offline(site, '/guide/two.html')).toBeNull();
    });

    test('the tests above use every block', () => expect(guide.unused).toEqual([]));
  },
  { only: ['chromium'] },
);
