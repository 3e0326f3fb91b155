// Stands in for the files that only note Workbox's version, or hold only comments.
export {};
