import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A new folder with these files, which lasts as long as the run. */
export function tempFolder(files = {}) {
  const root = realpathSync(mkdtempSync(join(process.env.SWITCHYARD_TEST_RUN, 'folder-')));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}
