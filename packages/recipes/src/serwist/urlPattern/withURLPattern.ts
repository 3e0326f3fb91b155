import { BasicURLPattern } from './BasicURLPattern';

/**
 * Runs `parseRules` with a `URLPattern`, which Safari lacks before 26 and Firefox before 142. The
 * stand-in is gone again before any of the app's code can take it for the whole API.
 */
export function withURLPattern(parseRules: () => void): void {
  if (typeof URLPattern === 'function') return parseRules();
  const scope = globalThis as { URLPattern?: unknown };
  scope.URLPattern = BasicURLPattern;
  try {
    parseRules();
  } finally {
    delete scope.URLPattern;
  }
}
