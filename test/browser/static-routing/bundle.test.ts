import { bundle } from '../../rig';

const marks = {
  rules: '.addRoutes(',
  explain: 'Register this route first',
  killSwitch: 'deleteDatabase',
  pathToRegexp: 'Missing parameter name',
};

test.each([
  ['registerRoute', []],
  ['useStaticRouting', ['rules']],
  ['useKillSwitch', ['killSwitch']],
  ['removeWorker', ['killSwitch']],
  ['explainRoutes', ['rules', 'explain']],
  ['ExpressRoute', ['pathToRegexp']],
])('a worker that imports %s holds only %j', async (name, expected) => {
  const code = await bundle(`import { ${name} } from '@switchyard/routing'; self.used = ${name};`);
  expect(Object.keys(marks).filter((part) => code.includes(marks[part]))).toEqual(expected);
});
