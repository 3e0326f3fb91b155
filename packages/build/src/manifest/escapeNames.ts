import type { SizedEntry } from './Manifest';

// eslint-disable-next-line no-control-regex -- a URL parser drops or reinterprets these
const MISREAD = /[%#?\\\x00-\x1f]|^ | $/g;

const escape = (name: string): string => name.replace(MISREAD, encodeURIComponent);

/**
 * Escapes the names of files and folders that would not survive as part of a URL. It comes after the
 * user's transforms, which see plain names as they do in Workbox, and leaves what they have escaped.
 */
export function escapeNames(entries: SizedEntry[], files: readonly string[]): SizedEntry[] {
  const names = new Set(files.flatMap((file) => file.split('/')));
  const isName = (part: string): boolean => names.has(part) || names.has(`${part}.html`);
  return entries.map((entry) => {
    const parts = entry.url.split('/');
    const url = parts.map((part) => (isName(part) ? escape(part) : part)).join('/');
    const looksLikeScheme = isName(parts[0]!) && /^[a-z][a-z\d+.-]*:/i.test(url);
    return { ...entry, url: looksLikeScheme ? `./${url}` : url };
  });
}
