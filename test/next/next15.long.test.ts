import * as suite from './suite';

describe('Next.js 15.5, exported with Turbopack, basePath and trailingSlash', () => {
  const config = { output: 'export', basePath: '/docs', trailingSlash: true };
  const app = suite.useNextApp('e15', { major: 15, config, flags: ['--turbopack'] });
  suite.testStaticRoutes(app);
  suite.testDeploy(app);
});

describe('Next.js 15.5, served with webpack, basePath, assetPrefix and a deployment id', () => {
  const config = { basePath: '/shop', assetPrefix: '/cdn', deploymentId: true };
  const app = suite.useNextApp('s15', { major: 15, config });
  suite.testStaticRoutes(app);
  suite.testServer(app);
  suite.testDeploy(app);
  suite.testServerDeploy(app);
});
