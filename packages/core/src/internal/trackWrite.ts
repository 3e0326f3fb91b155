import { noteMutation, writeLog } from '../mutations';

export { writeLog };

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
