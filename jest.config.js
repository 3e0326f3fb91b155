const shared = {
  transform: {
    '\\.[jt]s$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2022',
          parser: { syntax: 'typescript' },
          transform: { useDefineForClassFields: false },
        },
      },
    ],
  },
  transformIgnorePatterns: ['/node_modules/(?!path-to-regexp/)'],
  modulePathIgnorePatterns: ['/dist/'],
};

export default {
  testTimeout: 120_000,
  globalSetup: './scripts/lib/test-run-start.js',
  globalTeardown: './scripts/lib/test-run-end.js',
  testSequencer: './scripts/lib/test-run-sequencer.js',
  projects: [
    {
      ...shared,
      displayName: 'unit',
      testEnvironment: 'miniflare',
      testMatch: ['<rootDir>/packages/*/src/**/*.test.ts'],
      testPathIgnorePatterns: ['<rootDir>/packages/build/'],
      moduleNameMapper: {
        '^@switchyard/([a-z]+)(/internal)?$': '<rootDir>/packages/$1/src$2/index.ts',
      },
      setupFilesAfterEnv: ['<rootDir>/test/unit-setup.ts'],
      globals: { __DEV__: true },
    },
    {
      ...shared,
      displayName: 'node',
      testEnvironment: 'node',
      testMatch: ['<rootDir>/packages/build/src/**/*.test.ts'],
    },
    {
      ...shared,
      displayName: 'browser',
      testEnvironment: 'node',
      testMatch: ['<rootDir>/test/**/*.test.ts'],
    },
  ],
};
