/** The URL under which an entry is recorded. Cache Storage ignores a fragment. */
export const entryURL = ({ url }: { url: string }): string => url.replace(/#.*/, '');
