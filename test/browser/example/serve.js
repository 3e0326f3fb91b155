// What `npm start` runs, with the worker bundled from the packages' sources so that no build is needed.
import { startExample } from '../../../examples/start.js';

await startExample({ conditions: ['switchyard-source'], define: { __DEV__: 'false' } });
