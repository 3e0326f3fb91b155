/**
 * Every error that Switchyard raises. `code` is stable and listed in docs/errors.md. The default
 * build has no message texts, so its message is the code and the details.
 */
export class SwitchyardError extends Error {
  readonly code: string;
  readonly details: Record<string, unknown> | undefined;

  constructor(code: string, details?: Record<string, unknown>, message?: string | false) {
    super(`${code}: ${message || JSON.stringify(details ?? {})}`);
    // Programs written for Workbox read the code from `name`.
    this.name = this.code = code;
    this.details = details;
  }
}

/** Throws in every build. Pass `__DEV__ && 'text'` so that only the development build has the text. */
export function assert(
  condition: unknown,
  code: string,
  message?: string | false,
  details?: Record<string, unknown>,
): asserts condition {
  if (!condition) throw new SwitchyardError(code, details, message);
}
