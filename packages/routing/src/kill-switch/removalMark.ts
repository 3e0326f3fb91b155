// The one value that a worker can keep on its registration is the navigation preload's header. Unlike
// storage it goes when the registration does, comes back with it, and is not shared with the next one.
import { settle } from '@switchyard/core/internal';

declare const self: ServiceWorkerGlobalScope;

const MARK = 'switchyard-removed:';

const read = async (): Promise<string> =>
  (await self.registration.navigationPreload.getState()).headerValue ?? '';

/** Whether the kill switch has removed this registration. Never rejects. */
export const isMarked = async (): Promise<boolean> => !!(await settle(read))?.startsWith(MARK);

/** Keeps the app's own value behind the mark. Never rejects. */
export const setMarked = (marked: boolean): Promise<unknown> =>
  settle(async () => {
    const value = await read();
    if (value.startsWith(MARK) === marked) return;
    await self.registration.navigationPreload.setHeaderValue(
      marked ? MARK + value : value.slice(MARK.length),
    );
  });
