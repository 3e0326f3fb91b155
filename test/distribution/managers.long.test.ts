import { inEachBrowser } from '../rig';
import { expectCommandToWork } from './installed';
import { managers, projectUnder } from './managers';
import { slow } from './project';

jest.setTimeout(slow);

inEachBrowser(
  ({ open }) => {
    describe.each(Object.keys(managers))('%s', (name) => {
      test('the test sees a request for the scope', async () => {
        const project = await projectUnder(name);
        await expect(project.sh(`${project.add} @switchyard/core`)).rejects.toThrow(
          'The registry was asked for /@switchyard/core',
        );
      });

      test('the tarballs install with no such request, even when some are forgotten', async () => {
        const project = await projectUnder(name, { 'dist/index.html': 'Hello' });
        await project.copyTarballs();
        await project.sh(`${project.add} ./switchyard-build-*.tgz`);
        await expect(project.sh(`${project.exec} switchyard build dist`)).rejects.toThrow(
          /add switchyard-\w+-\*\.tgz/,
        );
        await project.sh(`${project.add} ./switchyard-*.tgz`);
        await expectCommandToWork(project, open);
      });
    });
  },
  { only: ['chromium'] },
);
