// Follows docs/guides/move-over.md in installed projects, with the real tools that wrap Workbox.
import { readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { register, serve, workboxMark } from '../build/serve';
import { Guide } from '../guides/Guide';
import { inEachBrowser, until } from '../rig';
import { managers, projectUnder } from './managers';
import { slow } from './project';
import * as apps from './wrappers';

jest.setTimeout(slow);

const guide = new Guide('move-over');

/** Installs the app with Workbox, and then runs the guide's commands for this manager. */
async function movedOver(manager, files) {
  const project = await projectUnder(manager, files);
  await project.sh(`${project.command} install`);
  expect(await project.read(project.lock)).toContain('workbox-strategies');
  await project.copyTarballs();
  await project.sh(guide.block(`${project.exec} switchyard move-over\n${project.command} install`));
  return project;
}

inEachBrowser(
  ({ open }) => {
    /** Serves the build, and checks that its worker is ours. Gives the site, under that worker. */
    async function siteOf(project, folder, worker, { registers = false, pages = {} } = {}) {
      const code = await project.read(`${folder}/${worker}`);
      expect(code).not.toMatch(workboxMark);
      expect(code).toMatch(/switchyard/i);
      expect(readdirSync(project.at(folder)).filter((file) => /workbox/.test(file))).toEqual([]);
      const site = await open();
      serve(site, project.at(folder));
      // A host for Next.js serves a page without its extension.
      for (const [url, file] of Object.entries(pages)) {
        const body = await project.read(`${folder}/${file}`);
        site.route(url, { body, headers: { 'content-type': 'text/html' } });
      }
      await register(site, registers ? '' : `navigator.serviceWorker.register('/${worker}')`);
      await site.idle();
      return site;
    }

    /** The page's scripts write this text, so they too must have come from the worker. */
    async function expectOffline(site, url, text = 'The app runs') {
      site.down();
      await site.goto(url);
      const isShown = () => site.evaluate((text) => document.body.innerText.includes(text), text);
      await until(isShown, `"${text}" at ${url}`, 30);
      site.up();
    }

    test.each(Object.keys(managers))('vite-plugin-pwa under %s', async (manager) => {
      const project = await movedOver(manager, apps.vite);
      const lock = await project.read(project.lock);
      expect(lock).not.toContain('workbox-strategies');
      expect(lock).not.toContain(project.path);

      // As a colleague's checkout gets it.
      await rm(project.at('node_modules'), { recursive: true, force: true });
      await project.sh(project.frozen);
      expect(await project.read(project.lock)).toBe(lock);
      await project.sh(`${project.command} run build`);
      await expectOffline(await siteOf(project, 'dist', 'sw.js'), '/any/route');
    });

    test('@ducanh2912/next-pwa under pnpm', async () => {
      const project = await movedOver('pnpm 10', apps.next);
      await project.sh('pnpm run build');
      const pages = { '/_offline': '_offline.html' };
      const site = await siteOf(project, 'out', 'sw.js', { registers: true, pages });
      await expectOffline(site, '/');
      await expectOffline(site, '/never/visited', 'The fallback runs');
    });

    test("Vue CLI's plugin under Yarn 1", async () => {
      const project = await movedOver('Yarn 1', apps.vue);
      await project.sh('yarn run build');
      await expectOffline(await siteOf(project, 'dist', 'service-worker.js'), '/');
    });

    test('Create React App under npm, with a worker that imports Workbox', async () => {
      const project = await movedOver('npm 10', apps.createReactApp);
      // With CI set, a warning fails the build.
      await project.sh('npm run build', { CI: 'true', GENERATE_SOURCEMAP: 'false' });
      const site = await siteOf(project, 'build', 'service-worker.js');
      site.route('/picture', 'A picture');
      expect(await site.text('/picture')).toBe('A picture');
      await site.idle();
      await expectOffline(site, '/any/route');
      site.down();
      expect(await site.text('/picture')).toBe('A picture');
    });

    test('Docusaurus under npm', async () => {
      const project = await movedOver('npm 11', apps.docusaurus);
      await project.sh('npm run build');
      await expectOffline(await siteOf(project, 'build', 'sw.js', { registers: true }), '/');
    });
  },
  { only: ['chromium'] },
);
