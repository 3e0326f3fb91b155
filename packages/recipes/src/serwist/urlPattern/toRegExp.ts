import { escape, partOf, type Part } from './parts';

/** Spells literal text as a URL spells that part. */
function spell(text: string, part: Part): string {
  const plain = text.replace(/\\(.)/g, '$1');
  if (!plain || part === 'port' || part === 'protocol') return plain.toLowerCase();
  const url = new URL('https://host');
  if (part === 'hostname' && /^[ -~]*$/.test(plain)) return plain.toLowerCase();
  // The setter would put a slash ahead of a piece from within a path.
  const lead = part === 'pathname' && !plain.startsWith('/') ? '/-' : '';
  url[part] = lead + plain;
  return partOf(url, part).slice(lead.length);
}

/** Reads one part of a URL pattern. Throws for a regular expression group, as for bad syntax. */
export function toRegExp(pattern: string, part: Part): RegExp {
  const character = String.raw`(?:\\.|[^\\{}():*+?])`;
  const name = String.raw`[a-zA-Z_$\x80-\uffff][\w$\x80-\uffff]*`;
  const variable = String.raw`(?::${name})?\(\.\*\)|:${name}|\*`;
  const slash = part === 'pathname' ? '/' : '';
  const segment = `[^${part === 'hostname' ? '.' : slash}]+`;
  const piece = new RegExp(
    `(?:\\{(${character}*)(${variable})?(${character}*)\\}|(${slash}|)(${variable}))([?*+]?)|(?:(?!${slash}(?:${variable}))${character})+`,
    'y',
  );
  const literal = (text = ''): string => escape(spell(text, part));

  let source = '';
  while (piece.lastIndex < pattern.length) {
    const found = piece.exec(pattern);
    if (!found) throw new TypeError(pattern);
    const [text, inGroup, groupVariable, suffix, beforeVariable, bareVariable, modifier] = found;
    if (modifier === undefined) {
      source += literal(text);
      continue;
    }
    const prefix = inGroup ?? beforeVariable;
    const variable = groupVariable ?? bareVariable;
    const isWildcard = variable?.includes('*');
    const body = literal(prefix) + (isWildcard ? '.*' : variable ? segment : '') + literal(suffix);
    // To repeat what already has any length matches no more, and takes exponential time to fail.
    const hasAnyLength = isWildcard || (variable && !prefix && !suffix);
    source += `(?:${body})${hasAnyLength ? modifier.replace('*', '?').replace('+', '') : modifier}`;
  }
  return new RegExp(`^${source}$`);
}
