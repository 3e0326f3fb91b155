import { rmSync } from 'node:fs';

export default function end() {
  rmSync(process.env.SWITCHYARD_TEST_RUN, { recursive: true, force: true });
}
