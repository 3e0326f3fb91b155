import { meetsIntegrity } from '@switchyard/core/internal';

const CODE = /\.([cm]?js|css|wasm)$/i;
const DATA =
  /\.(json|webmanifest|map|svg|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|pdf)$/i;

export const isCode = ({ pathname }: URL): boolean => CODE.test(pathname);

/** Servers label files loosely, so only a type that names another kind of file counts. */
function hasWrongType(url: URL, { headers }: Response): boolean {
  const type = headers.get('content-type') ?? '';
  return isCode(url)
    ? /^(image|audio|video|font)\/|^[^;]*(html|xml|json)/i.test(type)
    : DATA.test(url.pathname) && /^[^;]*html/i.test(type);
}

/** What shows that `response` is not the file at `url`: its integrity where given, else its type. */
export async function findMismatch(
  url: string,
  integrity: string | undefined,
  response: Response,
): Promise<'integrity' | 'content-type' | undefined> {
  const isIntact = await meetsIntegrity(response, integrity ?? '');
  if (isIntact === false) return 'integrity';
  if (!isIntact && hasWrongType(new URL(url), response)) return 'content-type';
}

/** Whether `integrity` proves anything. Browsers ignore algorithms that they do not know. */
export const isProof = (integrity: string | undefined): boolean =>
  /sha(256|384|512)-/i.test(integrity ?? '');
