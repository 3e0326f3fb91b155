// Follows docs/guides/accounts.md with its own code.
import { workerSource } from '../../packages/build/src/worker/workerSource';
import { html, sessionCookie, userOf } from '../browser/accounts/support';
import { bundle, inEachBrowser, until } from '../rig';
import { Guide } from './Guide';

const guide = new Guide('accounts');
const files = guide.files('switchyard.config.js', 'sw.js', 'account.js', 'page.js', 'forget.js');

/** A block's code, with its exports on the page's global object. */
const script = (code) =>
  bundle(code.replace(/export async function (\w+)/g, 'self.$1 = async function'));

const config = (0, eval)(files['switchyard.config.js'].replace('export default', '0,').trim());
const workers = {
  'your own': (manifest) => files['sw.js'].replace('self.__WB_MANIFEST', JSON.stringify(manifest)),
  'a generated': (manifest) =>
    workerSource(manifest, { ...config, appShell: 'index.html' }, []).source,
};

inEachBrowser(
  ({ open }) => {
    test.each(Object.keys(workers))(
      'with %s worker, two users share a browser, and an ended session leads to the sign-in',
      async (kind) => {
        const names = ['account.js', 'forget.js', 'page.js'];
        const shell = html(
          `<h1>App</h1><p id="status"></p>${names.map((name) => `<script src="/${name}"></script>`).join('')}`,
        );
        const site = await open({
          routes: {
            '/index.html': shell,
            '/inbox': (request) =>
              userOf(request) === 'guest'
                ? { status: 302, headers: { location: '/login' } }
                : shell,
            '/login': html('<h1>Sign in</h1>'),
            '/session': (request) => ({ headers: sessionCookie(request, request.query.get('as')) }),
            '/logout': (request) => ({ headers: sessionCookie(request, '') }),
            '*': userOf,
          },
        });
        for (const name of names) site.route(`/${name}`, await script(files[name]));
        const manifest = ['index.html', ...names].map((url) => ({ url, revision: '1' }));
        await site.deploy(workers[kind](manifest));
        const signIn = async (id) => {
          site.up();
          await site.fetch(`/session?as=${id}`);
          await site.goto('/inbox');
          await site.evaluate((id) => afterSignIn({ id }), id);
        };
        const shows = (selector, text) =>
          until(
            // The page may be reloading.
            async () =>
              (await site
                .evaluate((selector) => document.querySelector(selector).textContent, selector)
                .catch(() => '')) === text,
            text,
          );
        let hasSession;
        const notes = () => site.requests.filter(({ path }) => path === '/api/notes').map(userOf);

        await signIn('ann');
        for (const url of ['/api/me', '/icons/a']) await site.text(url);
        await site.idle();
        site.down();
        expect(await site.evaluate(() => saveNote('note'))).toBe('queued');
        await shows('#status', '1 changes waiting');
        await site.evaluate(() => signOut().catch(() => {}));

        await signIn('bob');
        await site.idle();
        site.down();
        expect([await site.text('/api/me'), await site.text('/icons/a'), notes()]).toEqual([
          null,
          // Only that worker has a route for icons.
          kind === 'your own' ? 'ann' : null,
          [],
        ]);

        await signIn('ann');
        await until(() => notes().length, 'the note');
        expect(notes()).toEqual(['ann']);

        // The session ends on the server while a note waits.
        site.down();
        await site.evaluate(() => saveNote('later'));
        site.route('/api/notes', (request) => ({
          status: hasSession ? 200 : 401,
          body: userOf(request),
        }));
        hasSession = false;
        site.up();
        await site.text('/api/me');
        await until(() => notes().length > 1, 'a try with no session');
        await site.idle();
        const refused = notes().length;
        hasSession = true;
        await until(() => notes().length > refused, 'the later note', 30);
        await shows('#status', '0 changes waiting');

        await site.goto('/login');
        await shows('h1', 'Sign in');
        await site.goto('/inbox');
        await site.evaluate(() => signOutAndForget({ id: 'ann' }));
        expect((await site.stored()).api).toBeUndefined();

        await site.evaluate(() => void setTimeout(() => location.reload()));
        await shows('h1', 'Sign in');
        expect(guide.unused).toEqual([]);
      },
    );
  },
  { only: ['chromium'] },
);
