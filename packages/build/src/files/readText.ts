import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { BuildError, fileProblem } from '../BuildError';

/** Decodes UTF-8, or the UTF-16 that a byte-order mark declares, and drops the mark. */
function decode(bytes: Buffer, path: string): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  const text = new TextDecoder().decode(bytes);
  // The first letter of UTF-16 without a mark has a zero beside it.
  const fault = isUtf8(bytes) ? text.slice(0, 2).indexOf('\0') : text.indexOf('\ufffd');
  if (fault < 0) return text;
  const line = text.slice(0, fault).split('\n').length;
  throw new BuildError(`Line ${line} of ${path} is not UTF-8. Save the file as UTF-8.`);
}

/** `what` names the file to the user. */
export function readText(path: string, what: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (cause) {
    throw new BuildError(`Could not read ${what}, ${path}: ${fileProblem(cause)}.`, { cause });
  }
  return decode(bytes, path);
}
