import type { Strategy } from './Strategy';

/** For strategies that go on refreshing an entry, a hidden error does no lasting harm. */
export function allowOpaque({ plugins }: Strategy): void {
  if (plugins.some((plugin) => plugin.cacheWillUpdate)) return;
  plugins.unshift({
    cacheWillUpdate: ({ response }) => ([0, 200].includes(response.status) ? response : null),
  });
}
