import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { folderToResolveFrom } from '../resolver/ownPackages';

interface CheckCommand {
  runCommand(args: string[]): Promise<number>;
}

const missing = `"switchyard check" needs the package @switchyard/check, which is not installed.
It is separate because it brings a browser driver. Switchyard is not on npm yet, so pack it in a
clone of the repository and install the tarball in your project:

  npm pack --workspace packages/check --pack-destination /path/to/your-site
  cd /path/to/your-site && npm install --save-dev ./switchyard-check-*.tgz

Installing Switchyard from its git URL includes it.`;

/**
 * This package does not depend on the check, so pnpm and Yarn let only the project find it. A global
 * install, or one from a git URL, has it beside this package.
 */
function findCheck(): (() => CheckCommand) | undefined {
  for (const folder of [resolve(), folderToResolveFrom('@switchyard/check')]) {
    const require = createRequire(join(folder, 'package.json'));
    try {
      const file = require.resolve('@switchyard/check/internal');
      return () => require(file) as CheckCommand;
    } catch {
      // It is not installed there.
    }
  }
  return undefined;
}

/** `switchyard check`, which lives in a package of its own. Gives the exit code. */
export async function runCheck(args: string[]): Promise<number> {
  const load = findCheck();
  let problem = missing;
  let command: CheckCommand | undefined;
  try {
    command = load?.();
  } catch (error) {
    problem = `@switchyard/check could not be loaded. Install it again.\n${String(error)}`;
  }
  if (command) return command.runCommand(args);
  if (args.includes('--json')) console.log(JSON.stringify({ error: problem }));
  else console.error(problem);
  return 2;
}
