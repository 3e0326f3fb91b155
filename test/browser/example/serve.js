// What `npm start` runs once the packages are built.
import { startExample } from '../../../examples/start.js';

await startExample();
