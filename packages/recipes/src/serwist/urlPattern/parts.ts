/** In the order in which a URL has them. */
export const PARTS = [
  'protocol',
  'username',
  'password',
  'hostname',
  'port',
  'pathname',
  'search',
  'hash',
] as const;

export type Part = (typeof PARTS)[number];
export type Parts = Partial<Record<Part, string | undefined>>;

/** A part's text, without the mark that sets it off. */
export const partOf = (url: URL, part: Part): string =>
  part === 'protocol' ? url.protocol.slice(0, -1) : url[part].replace(/^[?#]/, '');

export const escape = (text: string): string => text.replace(/[$()*+.:?[\\\]^{|}]/g, '\\$&');

/** A group, name or wildcard with its modifier, or an escaped character. No part ends inside one. */
const ATOM = /(?:\{.*?\}|:[a-z_$][\w$]*|\(\.\*\)|\*)[?*+]?|\\[^?]/gi;

const LAYOUT =
  /^(?:([^/?#:]+):\/\/(?:([^/?#:@]*)(?::([^/?#@]*))?@)?(\[.*?\]|[^/?#:]*)(?::([^/?#]*))?)?([^?#]*?)(?:\\?\?([^#]*))?(?:#(.*))?$/d;

/** Splits a pattern's text into the parts that it names. */
export function splitPattern(text: string): Parts {
  // A group that starts with a slash starts the path.
  const masked = text.replace(ATOM, (atom) =>
    (/^\{\//.test(atom) ? '/' : '_').padEnd(atom.length, '_'),
  );
  const spans = LAYOUT.exec(masked)!.indices!;
  const parts: Parts = Object.fromEntries(
    PARTS.map((part, index) => [part, spans[index + 1] && text.slice(...spans[index + 1]!)]),
  );
  if (parts.hash !== undefined && (parts.pathname || parts.protocol)) parts.search ??= '';
  if (parts.protocol) parts.port ??= '';
  parts.pathname ||= parts.protocol && parts.search !== undefined ? '/' : undefined;
  return parts;
}

/** Fills in from `base` the parts ahead of the first that is given, and resolves a relative path. */
export function resolveParts(given: Parts, base: URL): Record<Part, string> {
  const parts = {} as Record<Part, string>;
  let inherits = true;
  for (const part of PARTS) {
    const isCredential = part === 'username' || part === 'password';
    if (!isCredential && given[part] !== undefined) inherits = false;
    parts[part] = given[part] ?? (inherits && !isCredential ? escape(partOf(base, part)) : '*');
  }
  if (given.pathname !== undefined && !/^[\\{]?\//.test(given.pathname))
    parts.pathname = escape(base.pathname.replace(/[^/]*$/, '')) + given.pathname;
  parts.protocol = parts.protocol.replace(/:$/, '');
  parts.search = parts.search.replace(/^\?/, '');
  parts.hash = parts.hash.replace(/^#/, '');
  if (/^(http 80|https 443)$/.test(`${parts.protocol} ${parts.port}`)) parts.port = '';
  return parts;
}
