import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { BuildError, fileProblem } from '../BuildError';

export interface OutputFile {
  path: string;
  text: string;
}

/** A file written under another name, beside the one that it will replace. */
interface Draft {
  draft: string;
  target: string;
}

function writeDraft({ path, text }: OutputFile, drafts: Draft[]): void {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  if (old?.isDirectory()) throw new Error('it is a folder. Name a file, such as sw.js');
  if (old && fs.readFileSync(path).equals(Buffer.from(text))) return;
  const target = old ? fs.realpathSync(path) : path;
  const draft = join(dirname(target), `.switchyard-${randomUUID()}`);
  fs.mkdirSync(dirname(target), { recursive: true });
  drafts.push({ draft, target });
  fs.writeFileSync(draft, text);
  if (old) fs.chmodSync(draft, old.mode);
}

function writing(path: string, step: () => void): void {
  try {
    step();
  } catch (cause) {
    throw new BuildError(`Could not write ${path}: ${fileProblem(cause)}.`, { cause });
  }
}

/**
 * Replaces each file whole, the first one last, and none until all are on the disk. A file that
 * would not change is not touched. Gives whether any did.
 */
export function writeFiles(files: readonly OutputFile[]): boolean {
  const drafts: Draft[] = [];
  try {
    for (const file of files.toReversed()) writing(file.path, () => writeDraft(file, drafts));
    for (const { draft, target } of drafts) writing(target, () => fs.renameSync(draft, target));
  } finally {
    for (const { draft } of drafts) if (fs.existsSync(draft)) fs.rmSync(draft);
  }
  return drafts.length > 0;
}
