// What the build tells the worker about a Next.js app, and how that app's URLs are read.
import { defaults } from '../defaultPrecache';
import type { ReleaseFile } from '../Manifest';
import { urlVariations } from '../urlVariations';

/** The build's side of this is in its frameworks/next.ts. */
export interface NextSite {
  /** Whether it is an `output: 'export'` site. Otherwise a Next.js server answers. */
  isExport: boolean;
  /** Whether the router may be given precached payloads. Otherwise a click offline loads the whole page. */
  hasPayloads: boolean;
  /** Set for a server that marks its payloads with it. */
  deploymentId?: string | undefined;
}

/** What else the worker needs to know where a server renders pages. */
export interface NextServer {
  /** `''`, or a path with no slash at its end. */
  basePath: string;
  trailingSlash: boolean;
  /** Every page of this build has one of these texts in it, and no page of another build has. */
  buildMarks: string[];
  /** The path of the image optimizer. */
  imagePath: string;
  /** Set if middleware keeps some files of `public/` out of the precache. */
  hasGuardedFiles: boolean;
  /** The paths of route handlers and API routes, less `basePath`. */
  handlers: RegExp[];
  /** The paths of the precached pages that have Server Actions, less `basePath`. */
  actionPages: RegExp[];
  /** The paths of the pages that are prerendered but not precached, less `basePath`. */
  prerendered: RegExp[];
  /** The Pages Router's routes with their parameters, in the order in which they are tried. */
  pagesRouter: [path: RegExp, parameters: string[]][];
}

export const PAGES_DATA = /\/_next\/data\/[^/]+(\/.*)\.json$/;

export const isPagesData = ({ pathname }: URL): boolean => PAGES_DATA.test(pathname);

/** Whether this is a client router's request for the data of a page. */
export const isRouterRequest = ({ headers, mode }: Request, url: URL): boolean =>
  mode === 'cors' &&
  url.origin === location.origin &&
  (headers.get('rsc') === '1' || (headers.has('x-nextjs-data') && isPagesData(url)));

export const isPrefetch = ({ headers }: Request): boolean =>
  headers.has('next-router-prefetch') || headers.get('purpose') === 'prefetch';

/** Takes parameters out of a query. `searchParams` would spell the others anew. */
function without(search: string, names: readonly string[]): string {
  const pairs = search.slice(1).split('&');
  const kept = pairs.filter((pair) => pair && !names.includes(pair.split('=')[0]!));
  return kept.length ? `?${kept.join('&')}` : '';
}

/** The page that a router's request to a server is for. */
export function pageOf(url: URL, server: NextServer): string {
  const { origin, pathname, search } = url;
  const route = PAGES_DATA.exec(pathname)?.[1]!.replace(/^\/index(?=\/|$)/, '');
  if (route === undefined) return origin + pathname + without(search, ['_rsc']);
  const path = server.basePath + route + (server.trailingSlash ? '/' : '');
  // The Pages Router repeats a route's parameters in the query.
  const names = server.pagesRouter.find(([pattern]) => pattern.test(route))?.[1] ?? [];
  return origin + (path || '/') + without(search, names);
}

/** The file of this release that answers a navigation to `href`. */
export function precachedPage(href: string): ReleaseFile | undefined {
  const { manifest, urlOptions } = defaults.precache!;
  return [...urlVariations(href, urlOptions)].map((url) => manifest.find(url)).find(Boolean);
}
