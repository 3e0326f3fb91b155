import { normalURL } from '@switchyard/core/internal';

const last = { text: '', normal: '' };

/** `normalURL` for matchers, which ask about the same URL one after another. */
export function normalOf(text: string): string {
  if (text !== last.text) {
    last.text = text;
    last.normal = normalURL(text);
  }
  return last.normal;
}

/**
 * For each result of a matcher that took a URL in another spelling, the spelling that it names. Kept
 * beside the result because that becomes the handler's `params`.
 */
export const namedSpellings: WeakMap<object, string> = /* @__PURE__ */ new WeakMap();

/** A matcher's `result` for a URL that it matches only when spelled as `href`. */
export function respelled<Result extends object>(result: Result, href: string): Result {
  namedSpellings.set(result, href);
  return result;
}
