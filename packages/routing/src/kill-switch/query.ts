/** The kill switch's queries, each as its `name=value` parts. Static routing keeps them for the handler. */
export const killQueries: string[][] = [];

/** Compared as they are spelled, not decoded, so that a static rule can match the same URLs. */
export const partsOf = ({ search }: URL): string[] => search.slice(1).split('&');

const urlHas = (url: string, query: readonly string[]): boolean =>
  query.every((part) => partsOf(new URL(url)).includes(part));

/** Whether `request` loads the link in a tab, and not in a frame. */
export const hasQuery = ({ mode, destination, url }: Request, query: readonly string[]): boolean =>
  mode === 'navigate' && !/frame|embed|object/.test(destination) && urlHas(url, query);

/** Whether `url` is a page of this origin other than the link itself. It may be empty. */
export const isOtherOwnPage = (url: string, query: readonly string[]): boolean =>
  url.startsWith(`${location.origin}/`) && !urlHas(url, query);

export function withoutQuery(href: string, query: readonly string[]): string {
  const url = new URL(href);
  const rest = partsOf(url).filter((part) => !query.includes(part));
  url.search = rest.length ? `?${rest.join('&')}` : '';
  return url.href;
}
