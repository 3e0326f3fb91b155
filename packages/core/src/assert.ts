import { SwitchyardError } from './SwitchyardError';

/** Throws in every build. Pass `__DEV__ && 'text'` so that only the development build has the text. */
export function assert(
  condition: unknown,
  code: string,
  message?: string | false,
  details?: Record<string, unknown>,
): asserts condition {
  if (!condition) throw new SwitchyardError(code, details, message);
}
