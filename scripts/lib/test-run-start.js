import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives this run of jest a folder, outside the checkout, for what its test files share. */
export default function start() {
  process.env.SWITCHYARD_TEST_RUN = realpathSync(mkdtempSync(join(tmpdir(), 'switchyard-run-')));
}
