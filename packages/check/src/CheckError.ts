/** The check could not run. The message names the cause and the fix, so the command prints no stack. */
export class CheckError extends Error {
  override name = 'SwitchyardCheckError';
}

/** Errors from another realm, as in a test runner, are no instances of `Error`. */
export const messageOf = (error: unknown): string =>
  (error as Error | undefined)?.message ?? String(error);
