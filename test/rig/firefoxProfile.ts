import { cpSync, existsSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { until } from './until';

/** Firefox's own compiled scripts, and its note of which build made them. They hold no site's data. */
const startupFiles = ['startupCache', 'compatibility.ini'];

function copyStartupFiles(from, to) {
  for (const name of startupFiles.filter((each) => existsSync(join(from, each)))) {
    cpSync(join(from, name), join(to, name), { recursive: true });
  }
}

/** A process of Firefox's may write a last file while the folder is being emptied. */
function tryToRemove(path) {
  try {
    rmSync(path, { recursive: true, force: true });
    return true;
  } catch (error) {
    if (error.code !== 'ENOTEMPTY') throw error;
  }
}

/**
 * A new profile. Firefox spends much of a first start on compiling its own scripts, so the first
 * profile of a run hands those on to the later ones. Call `remove` once Firefox has ended.
 */
export function newFirefoxProfile() {
  const run = process.env.SWITCHYARD_TEST_RUN;
  const shared = join(run, 'firefox-startup');
  const path = mkdtempSync(join(run, 'firefox-'));
  copyStartupFiles(shared, path);
  return {
    path,
    async remove() {
      if (!existsSync(shared)) {
        const draft = mkdtempSync(`${shared}-`);
        copyStartupFiles(path, draft);
        try {
          renameSync(draft, shared);
        } catch (error) {
          // Unless another of jest's workers was first.
          if (!existsSync(shared)) throw error;
        }
      }
      await until(() => tryToRemove(path), `${path} to be removed`);
    },
  };
}
