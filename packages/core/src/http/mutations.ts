/** What this run of the worker knows of requests that may change the server's answers. */
export const writeLog = {
  /** Goes up as a write is sent, and again as it is answered. */
  count: 0,
  /** A router hears the pages' requests. */
  isWatched: false,
  /** A write may be under way whose end the worker will not see. */
  hasUnseen: false,
};

/**
 * Tells Switchyard that data on the server may have changed in a way that the worker cannot see,
 * such as through a WebSocket. Requests made after this call do not share a fetch with earlier
 * ones.
 */
export function noteMutation(): void {
  writeLog.count++;
}

/**
 * A number that goes up whenever data on the server may have changed. Two requests share a fetch
 * only if it stayed the same between them.
 */
export const mutationCount = (): number => writeLog.count;

/** Says that writes may end without the worker's knowing. No fetch is shared for the rest of its run. */
export function noteUnseenWrites(): void {
  writeLog.hasUnseen = true;
}

/** For each fetch event that a router hears. Without `answer`, the request was left to the browser. */
export function trackWrite({ method }: Request, answer?: Promise<unknown>): void {
  writeLog.isWatched = true;
  if (method === 'GET' || method === 'HEAD') return;
  noteMutation();
  if (answer) answer.then(noteMutation, noteMutation);
  else noteUnseenWrites();
}

/** Each is called when a strategy or pipeline gets an answer below 500. Queues then stop waiting. */
export const onServerAnswer: (() => unknown)[] = [];
