export default {
  // Brings Switchyard's logs to the console.
  mode: 'development',
  sourcemap: false,
  dontCacheBustURLsMatching: /^assets\//,
  groups: {
    handbook: { globPatterns: ['handbook/**'], install: 'on-request' },
  },
};
