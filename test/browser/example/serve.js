// What `npm start` runs, with the worker bundled from the packages' sources so that no build is needed.
import { startExample } from '../../../examples/start.js';

await startExample({
  tsconfigRaw: undefined,
  tsconfig: 'tsconfig.json',
  define: { __DEV__: 'false' },
});
