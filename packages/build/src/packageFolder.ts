import { fileURLToPath } from 'node:url';

/** This package's folder. Workers are bundled from the packages that are found from here. */
export const packageFolder = (): string => fileURLToPath(new URL('..', import.meta.url));
