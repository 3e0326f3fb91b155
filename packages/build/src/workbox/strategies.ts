import type { Plugin } from '@switchyard/core';

export * from '@switchyard/strategies';

export const cacheOkAndOpaquePlugin: Plugin = {
  cacheWillUpdate: async ({ response }) => ([0, 200].includes(response.status) ? response : null),
};
