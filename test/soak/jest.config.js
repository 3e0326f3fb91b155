import config from '../../jest.config.js';

const browser = config.projects.find(({ displayName }) => displayName === 'browser');

export default {
  ...browser,
  rootDir: '../..',
  globalSetup: config.globalSetup,
  globalTeardown: config.globalTeardown,
  testMatch: ['<rootDir>/test/soak/*.soak.ts'],
  testTimeout: 1_800_000,
};
