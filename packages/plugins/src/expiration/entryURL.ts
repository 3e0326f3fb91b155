import { withoutFragment } from '@switchyard/core/internal';

/** The URL under which an entry is recorded. */
export const entryURL = ({ url }: { url: string }): string => withoutFragment(url);
