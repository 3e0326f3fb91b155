/** The kill switch's queries, each as its `name=value` parts. Static routing keeps them for the handler. */
export const killQueries: string[][] = [];

/** Compared as they are spelled, not decoded, so that a static rule can match the same URLs. */
export const partsOf = ({ search }: URL): string[] => search.slice(1).split('&');

export function hasQuery({ mode, url }: Request, query: readonly string[]): boolean {
  return mode === 'navigate' && query.every((part) => partsOf(new URL(url)).includes(part));
}
