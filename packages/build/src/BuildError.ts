/** A fault in the input. Its message is all that the user needs, so the command prints no stack. */
export class BuildError extends Error {
  override name = 'SwitchyardBuildError';
}

/** Errors from another realm, as in a test runner, are no instances of `Error`. */
export const messageOf = (error: unknown): string =>
  (error as Error | undefined)?.message ?? String(error);

export const codeOf = (error: unknown): string | undefined =>
  (error as NodeJS.ErrnoException | undefined)?.code;

const fileProblems: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path, which starts from the working directory',
  EACCES: 'permission is denied. Check the permissions of the file and its folders',
  EPERM: 'permission is denied. Check the permissions of the file and its folders',
  EISDIR: 'it is a folder. Name a file',
  ENOTDIR: 'a part of that path is a file, not a folder. Correct the path',
  EEXIST: 'a part of that path is a file, not a folder. Correct the path',
  ELOOP: 'it is a link that leads back to itself. Remove the link',
  ENAMETOOLONG: 'the name is too long for this file system. Shorten it',
  ENOSPC: 'the disk is full. Free some space and build again',
  EROFS: 'the file system is read-only. Choose another place',
};

/** What went wrong with a file, and what to do. It completes "Could not read FILE: …". */
export const fileProblem = (error: unknown): string =>
  fileProblems[codeOf(error) ?? ''] ?? messageOf(error);

/** A failed call on the file system as a `BuildError`, since it is no bug of ours. Others stay as they are. */
export function explained(error: unknown): unknown {
  const { syscall, path } = (error ?? {}) as NodeJS.ErrnoException;
  if (!syscall || !path) return error;
  return new BuildError(`Could not open ${path}: ${fileProblem(error)}.`, { cause: error });
}
