// Builds the packages and serves the example site.
import { setUp } from './lib/set-up.js';

setUp();
// Imported only now: on a fresh clone its dependencies have just been installed.
const { startExample } = await import('../examples/start.js');
await startExample();
