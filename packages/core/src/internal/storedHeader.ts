/** On a stored copy: when it was stored, so that a hit need not wait for IndexedDB to learn its age. */
export const STORED_HEADER = 'x-switchyard-stored';
