/** The packages that run in a worker, each after those that it depends on. */
export const workerPackages = [
  'core',
  'routing',
  'strategies',
  'plugins',
  'precaching',
  'pipeline',
  'recipes',
  'streams',
  'sw',
];

/** The packages that run in a browser. */
export const browserPackages = [...workerPackages, 'window'];

/** The folders under packages/. */
export const packages = [...browserPackages, 'build', 'check'];

/** Where the build keeps each source file's declarations until they are joined. */
export const declarationsFolder = 'dist/declarations';
