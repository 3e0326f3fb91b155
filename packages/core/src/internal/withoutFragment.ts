/** Cache Storage ignores a URL's fragment. */
export const withoutFragment = (url: string): string => url.replace(/#.*/, '');
