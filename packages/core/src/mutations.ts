let mutations = 0;

/** Says that a request which may change the server's answers has been sent or answered. */
export const noteMutation = (): void => void mutations++;

/** A fetch is shared only while this stays the same, so that a read after a write sees it. */
export const mutationCount = (): number => mutations;
