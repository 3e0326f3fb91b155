// Sets up, then runs every test. Arguments go to jest.
import { allEngines, findEngines, onPath } from './lib/engines.js';
import { run } from './lib/run.js';
import { setUp } from './lib/set-up.js';

if (findEngines().length === 0) {
  if (process.getuid?.() !== 0 || !onPath('apt-get')) {
    console.error(
      'The tests need a browser. Set CHROMIUM_BIN or FIREFOX_BIN, or run:\n' +
        '  sudo apt-get update && sudo apt-get install -y chromium',
    );
    process.exit(1);
  }
  run('apt-get', ['update']);
  run('apt-get', ['install', '-y', 'chromium'], { env: { DEBIAN_FRONTEND: 'noninteractive' } });
}

setUp();

const found = findEngines().map(({ name }) => name);
const absent = allEngines.filter((name) => !found.includes(name));
const engines = `Browser engines: ${found.join(', ')}.${absent.length ? ` Not run: ${absent.join(', ')}.` : ''}`;
console.log(engines);
process.on('exit', () => console.log(engines));
run(process.execPath, [
  'node_modules/jest/bin/jest.js',
  '--maxWorkers=2',
  ...process.argv.slice(2),
]);
