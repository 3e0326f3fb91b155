/**
 * Far above real use. They turn a runaway input, such as a pattern that was generated wrongly or a
 * folder that holds a whole disk, into a message in place of a build that never ends.
 */
export const limits = {
  configurationBytes: 10_000_000,
  globLength: 50_000,
  /** The patterns that the braces of one glob stand for. */
  globExpansions: 10_000,
  /** The wildcards and groups between two slashes. Matching time grows exponentially with them. */
  wildcardsInName: 10,
  /** The files and folders that one build lists, whether or not a glob matches them. */
  listedNames: 250_000,
};

export const formatCount = (count: number): string => count.toLocaleString('en-US');
