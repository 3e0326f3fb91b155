// The first line of every worker that is bundled here says so, with a checksum of the rest. That is
// how a later build tells its own output from a file that somebody wrote or edited.
import { readFileSync, statSync } from 'node:fs';
import { BuildError } from '../BuildError';
import { revisionOf } from '../manifest/Hasher';

export const SIGNATURE = '// Built by Switchyard.';

/** Git and editors change line endings and the last line break, and that is no edit. */
const checksumOf = (code: string): string =>
  revisionOf(code.replaceAll('\r\n', '\n').trim()).slice(0, 8);

/** Adds the checksum to a worker that starts with the signature. No line moves, so its map still fits. */
export function withChecksum(worker: string): string {
  const code = worker.slice(SIGNATURE.length);
  return `${SIGNATURE} ${checksumOf(code)}${code}`;
}

function authorOf(path: string): 'nobody' | 'us' | 'us, then edited' | 'another' {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return 'nobody';
  const text = readFileSync(path, 'utf8').trim();
  if (text === '') return 'nobody';
  if (!text.includes(SIGNATURE)) return 'another';
  if (!text.startsWith(SIGNATURE)) return 'us, then edited';
  const [, checksum, code = ''] = /^(?: ([\da-f]{8}))?(.*)/s.exec(text.slice(SIGNATURE.length))!;
  // A worker from before the checksum is judged by its end: our bundle's, and then only comments.
  const isIntact = checksum
    ? checksum === checksumOf(code)
    : /\}\)\(\);\s*(\/\*![^]*\*\/\s*)?(\/\/# sourceMappingURL=.*)?$/.test(code);
  return isIntact ? 'us' : 'us, then edited';
}

const KEEP_EDITS =
  'Put code of your own, such as a push listener, in another file, and list that file in the option importScripts.';

/** The command replaces only a worker that is as it left it. */
export function checkReplaceable(path: string): void {
  const author = authorOf(path);
  if (author === 'another') {
    throw new BuildError(
      `${path} was not written by Switchyard, so it is left as it is. Delete it to have it replaced, or move it out of the folder and pass it as --worker.`,
    );
  }
  if (author === 'us, then edited') {
    throw new BuildError(
      `${path} was changed after Switchyard wrote it, so it is left as it is: a new build would lose the changes. ${KEEP_EDITS} Then delete ${path} and build again.`,
    );
  }
}

/** `generateSW` overwrites its file as Workbox's does, but says when edits are lost with it. */
export const lostEditWarnings = (path: string): string[] =>
  authorOf(path) === 'us, then edited'
    ? [`${path} was changed after Switchyard wrote it, and is now overwritten. ${KEEP_EDITS}`]
    : [];
