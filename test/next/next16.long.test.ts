import * as suite from './suite';

describe('Next.js 16, exported with Turbopack', () => {
  const app = suite.useNextApp('e16', { major: 16, config: { output: 'export' } });
  suite.testStaticRoutes(app);
  suite.testBudget(app);
  suite.testDeploy(app);
});

describe('Next.js 16, served with Turbopack', () => {
  const app = suite.useNextApp('s16', { major: 16, config: {} });
  suite.testStaticRoutes(app);
  suite.testServer(app);
  suite.testBudget(app);
  suite.testDeploy(app);
  suite.testServerDeploy(app);
});

describe('Next.js 16, served with webpack, basePath, trailingSlash and a deployment id', () => {
  const config = { basePath: '/shop', trailingSlash: true, deploymentId: true };
  const app = suite.useNextApp('w16', {
    major: 16,
    config,
    flags: ['--webpack'],
    editions: ['first'],
  });
  suite.testStaticRoutes(app);
  suite.testServer(app);
});
