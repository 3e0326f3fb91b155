import { ignore, isHTML, isPage, meetsIntegrity } from '@switchyard/core/internal';
import type { ReleaseFile } from '../Manifest';

declare const self: ServiceWorkerGlobalScope;

export const CODE = /\.([cm]?js|css|wasm)$/i;
const DATA =
  /\.(json|webmanifest|map|svg|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|pdf)$/i;

/** Servers label files loosely, so only what is plainly another kind of file than its name counts. */
async function beliesName(url: string, response: Response): Promise<boolean> {
  const { pathname } = new URL(url);
  const isCode = CODE.test(pathname);
  if (isHTML(response)) return (isCode || DATA.test(pathname)) && isPage(response);
  const type = response.headers.get('content-type') ?? '';
  return isCode && /^(image|audio|video|font)\/|^[^;]*(xml|json)/i.test(type);
}

/** Whether a page is the app's shell, with which a server answers the URLs that it does not know. */
async function isShell(page: Response): Promise<boolean> {
  // A nonce or token differs in each answer.
  const outline = async (response: Response): Promise<string> =>
    (await response.text()).replace(/(nonce|content|value)=("[^"]*|[^\s>]*)/g, '');
  const text = await outline(page.clone());
  for (const name of ['', 'index.html']) {
    const shell = await fetch(self.registration.scope + name, { cache: 'no-store' }).catch(ignore);
    if (shell && (await outline(shell)) === text) return true;
  }
  return false;
}

/**
 * What shows that `response` is not the file: its integrity where given. Otherwise its kind, where
 * that belies the name and the file is a hashed one, or the answer is the shell. A page may well be
 * named `/tags/node.js`. With a hash from the build, a file that `isBuilt` needs no such guess, and
 * no other gets the benefit of the doubt.
 */
export async function findMismatch(
  { url, revision, integrity = '', hash }: ReleaseFile,
  response: Response,
  isBuilt?: boolean,
): Promise<'integrity' | 'content-type' | undefined> {
  const isIntact = await meetsIntegrity(response, integrity);
  if (isIntact === false) return 'integrity';
  if (isIntact || isBuilt || !(await beliesName(url, response))) return undefined;
  if (!revision || hash || (isHTML(response) && (await isShell(response)))) return 'content-type';
}

/** Whether `integrity` proves anything. Browsers ignore algorithms that they do not know. */
export const isProof = (integrity: string | undefined): boolean =>
  /sha(256|384|512)-/i.test(integrity ?? '');
