// Chromium compiles the rules for each page, so past these they cost more than the worker's start.
export const MAX_CACHED_URLS = 1000;
export const MAX_CACHED_GROUPS = 100;

/** Each is also a copy in storage. */
export const MAX_PAGES = 100;

/** Where a navigation has a rule, compiling is on the way to the page's first file. */
export const FILES_BESIDE_PAGES = 100;
