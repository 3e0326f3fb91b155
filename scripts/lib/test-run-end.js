import { rmSync } from 'node:fs';
import { describeOmissions } from './test-run-omissions.js';

export default function end() {
  const omissions = describeOmissions();
  // Beside jest's own summary. Standard output belongs to `--json`.
  if (omissions) console.error(`\n${omissions}`);
  rmSync(process.env.SWITCHYARD_TEST_RUN, { recursive: true, force: true });
}
