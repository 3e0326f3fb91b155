// Which of a precache's files a rule can answer with just as the handler would.
import { isHTML, mayStore, varyNames, withoutVary } from '@switchyard/core/internal';

const MEDIA = /^(audio|video)\/|^application\/(ogg|pdf|octet-stream)/i;

/** A rule's look-up sees no difference in these between the install's request and a page's. */
export const hasVary = (response: Response): boolean =>
  varyNames(response).some((name) => name !== 'accept-encoding' && name !== 'cookie');

/** A rule is a bare look-up: it heeds `Vary`, ignores `Range`, and fails where the browser refuses the response. */
const needsHandler = (response: Response): boolean =>
  // Another origin's response hides its `Vary`.
  ['cors', 'opaque'].includes(response.type) ||
  response.redirected ||
  MEDIA.test(response.headers.get('content-type') ?? '') ||
  (isHTML(response) && hasVary(response));

/**
 * Those of `urls` that a rule may answer. With `prepare`, an entry that a rule would miss for its
 * `Vary` is stored again without.
 */
export async function filesForRules(
  cacheName: string,
  urls: readonly string[],
  prepare: boolean,
): Promise<string[]> {
  const fits = async (url: string): Promise<boolean> => {
    const stored = await caches.match(url, { cacheName, ignoreVary: true });
    if (!stored) return true;
    if (needsHandler(stored)) return false;
    if (prepare && hasVary(stored)) {
      await mayStore();
      await (await caches.open(cacheName)).put(url, withoutVary(stored));
    }
    return true;
  };
  const verdicts = await Promise.all(urls.map(fits));
  return urls.filter((_, index) => verdicts[index]);
}
