import { braceExpand } from 'minimatch';
import { formatCount, limits } from '../limits';
import * as check from './checks';

/** The stars and groups of a name in a glob. `*.+(a*|b*)` has two, as a group is tried as one. */
function wildcardsIn(name: string): number {
  const groups = name.match(/[?*+@!]\(/g) ?? [];
  const stars = name.replace(/[?*+@!]\([^()]*\)/g, '-').match(/\*+/g) ?? [];
  return groups.length + stars.length;
}

function problemOf(glob: string): string | false {
  const { globLength, globExpansions, wildcardsInName } = limits;
  if (glob.length > globLength) {
    return `has ${formatCount(glob.length)} characters, and the limit is ${formatCount(globLength)}. Split it into several globs.`;
  }
  const patterns = braceExpand(glob, { braceExpandMax: globExpansions + 1 });
  if (patterns.length > globExpansions) {
    return `has braces that expand to more than ${formatCount(globExpansions)} patterns, which is the limit. Use * in place of a long list or range.`;
  }
  const names = patterns.flatMap((pattern) => pattern.split('/'));
  return (
    names.some((name) => wildcardsIn(name) > wildcardsInName) &&
    `has more than ${wildcardsInName} wildcards or groups in one file name, which is the limit. Split it into simpler globs.`
  );
}

/** A list of globs, each within the limits. */
export const globs: check.Check = check.listOf(check.provided(check.text, problemOf));
