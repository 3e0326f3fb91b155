/** The folders under packages/, each after those that it depends on. */
export const packages = [
  'core',
  'routing',
  'strategies',
  'plugins',
  'precaching',
  'pipeline',
  'sw',
];

/** Where the build keeps each source file's declarations until they are joined. */
export const declarationsFolder = 'dist/declarations';
