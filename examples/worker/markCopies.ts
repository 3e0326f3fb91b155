import { copyResponse, type Plugin } from '@switchyard/core';

/** Tells the page, in a header, that its answer is a stored copy. */
export const markCopies: Plugin = {
  cachedResponseWillBeUsed: ({ cachedResponse, state }) => (state.copy = cachedResponse),
  handlerWillRespond: ({ response, state }) =>
    response === state.copy
      ? copyResponse(response, (init) => {
          const headers = new Headers(init.headers);
          headers.set('x-source', 'cache');
          return { ...init, headers };
        })
      : response,
};
