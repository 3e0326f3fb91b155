/** True in every browser that Switchyard supports. Here for workers written for Workbox. */
export function isSupported(): boolean {
  return typeof ReadableStream === 'function';
}
