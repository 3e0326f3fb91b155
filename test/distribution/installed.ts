// What must hold after any install of Switchyard.
import { offline, page, register, serve } from '../build/serve';
import { expectToServeOffline, install, worker } from './site';

/** The command writes a worker, and bundles one that imports every package, with one copy of each. */
export async function expectCommandToWork(project, open) {
  await project.write({
    'dist/index.html': page('Hello'),
    'own/index.html': page('Hello'),
    'worker.js': `${worker}
      import * as all from '@switchyard/sw';
      import * as recipes from '@switchyard/recipes';
      import * as streams from '@switchyard/streams';
      const direct = { core, pipeline, plugins, precaching, recipes, routing, strategies, streams };
      self.copies = Object.keys(direct).filter((name) =>
        Object.keys(direct[name]).some((key) => direct[name][key] !== all[name][key]));
      self.manifest = self.__WB_MANIFEST;`,
  });
  await project.sh(`${project.exec} switchyard build dist`);
  const generated = await open();
  serve(generated, project.at('dist'));
  await register(generated);
  expect(await offline(generated, '/')).toContain('Hello');

  await project.sh(`${project.exec} switchyard build own --worker worker.js`);
  const own = await open();
  await install(own, await project.read('own/sw.js'));
  expect(await own.inWorker(() => self.copies)).toEqual([]);
  await expectToServeOffline(own);
}
