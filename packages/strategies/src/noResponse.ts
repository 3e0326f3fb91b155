import { SwitchyardError } from '@switchyard/core';

export function noResponse({ url }: Request, error?: unknown): never {
  throw new SwitchyardError(
    'no-response',
    { url, error },
    __DEV__ &&
      `Nothing could answer ${url}. Set a catch handler to give a fallback.${error ? ` ${String(error)}` : ''}`,
  );
}
