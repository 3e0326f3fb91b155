/** What this run of the worker knows of requests that may change the server's answers. */
export const writeLog = {
  /** Goes up as a write is sent, and again as it is answered. */
  count: 0,
  /** A router hears the pages' requests. */
  isWatched: false,
  /** A write may be under way whose end the worker will not see. */
  hasUnseen: false,
};

/** Says that a request which may change the server's answers has been sent or answered. */
export function noteMutation(): void {
  writeLog.count++;
}

/** A fetch is shared only while this stays the same, so that a read after a write sees it. */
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
