import { ignore } from './ignore';

export const isHTML = ({ headers }: Response): boolean =>
  /^[^;]*html/i.test(headers.get('content-type') ?? '');

/**
 * Whether a response is labelled HTML and begins like a page: with a tag, or with words alone. Some
 * servers give that label to whatever a script of theirs prints, code and images included.
 */
export async function isPage(response: Response): Promise<boolean> {
  if (!isHTML(response)) return false;
  const reader = response.clone().body?.getReader();
  const first = await reader?.read();
  reader?.cancel().catch(ignore);
  return /^\s*<|^[\w\s.,:!-]*$/.test(new TextDecoder().decode(first?.value));
}
