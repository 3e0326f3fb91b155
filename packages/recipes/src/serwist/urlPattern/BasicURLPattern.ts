import { partOf, PARTS, resolveParts, splitPattern, type Part, type Parts } from './parts';
import { toRegExp } from './toRegExp';

/** As much of `URLPattern` as a static rule may use: no regular expression groups, and no captures. */
export class BasicURLPattern {
  #tests: [Part, RegExp][];

  constructor(pattern: string | (Parts & { baseURL: string }), baseURL = '') {
    const parts =
      typeof pattern === 'string'
        ? resolveParts(splitPattern(pattern), new URL(baseURL))
        : resolveParts(pattern, new URL(pattern.baseURL));
    this.#tests = PARTS.map((part) => [part, toRegExp(parts[part], part)]);
    // `explainRequest` shows them.
    Object.assign(this, parts);
  }

  test(href: string): boolean {
    const url = new URL(href);
    return this.#tests.every(([part, regExp]) => regExp.test(partOf(url, part)));
  }
}
