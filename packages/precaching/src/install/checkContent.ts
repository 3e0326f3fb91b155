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

/** Whether `response` meets the strongest hashes in `integrity`. `undefined` if it names none. */
async function meets(response: Response, integrity: string): Promise<boolean | undefined> {
  for (const bits of [512, 384, 256]) {
    const wanted = [...integrity.matchAll(new RegExp(`sha${bits}-([\\w+/-]*)`, 'gi'))];
    if (wanted.length === 0) continue;
    const hash = await crypto.subtle.digest(`SHA-${bits}`, await response.clone().arrayBuffer());
    const actual = btoa(String.fromCharCode(...new Uint8Array(hash))).replaceAll('=', '');
    return wanted.some(([, value]) => value?.replaceAll('-', '+').replaceAll('_', '/') === actual);
  }
}

/** What shows that `response` is not the file at `url`: its integrity where given, else its type. */
export async function findMismatch(
  url: string,
  integrity: string | undefined,
  response: Response,
): Promise<'integrity' | 'content-type' | undefined> {
  const isIntact = await meets(response, integrity ?? '');
  if (isIntact === false) return 'integrity';
  if (!isIntact && hasWrongType(new URL(url), response)) return 'content-type';
}

/** Whether `integrity` proves anything. Browsers ignore algorithms that they do not know. */
export const isProof = (integrity: string | undefined): boolean =>
  /sha(256|384|512)-/i.test(integrity ?? '');
