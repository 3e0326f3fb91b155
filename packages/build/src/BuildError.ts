/** A fault in the input. Its message is all that the user needs, so the command prints no stack. */
export class BuildError extends Error {
  override name = 'SwitchyardBuildError';
}

/** Errors from another realm, as in a test runner, are no instances of `Error`. */
export const messageOf = (error: unknown): string =>
  (error as Error | undefined)?.message ?? String(error);

export const codeOf = (error: unknown): string | undefined =>
  (error as NodeJS.ErrnoException | undefined)?.code;
