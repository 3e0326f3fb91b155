import { assert, type RouteHandlerCallbackOptions } from '@switchyard/core';
import { discard, ignore, usablePreload } from '@switchyard/core/internal';
import { createHandlerBoundToURL } from '@switchyard/precaching';
import {
  NavigationRoute,
  registerRoute,
  type NavigationRouteMatchOptions,
} from '@switchyard/routing';

export interface AppShellOptions extends NavigationRouteMatchOptions {
  /** A precached page. */
  url: string;
}

/** The last segment has an extension. Only the server knows whether it is a file. */
const looksLikeFile = ({ pathname }: URL): boolean => /\.[^/.]+$/.test(pathname);

const askServer = async ({ event, request }: RouteHandlerCallbackOptions): Promise<Response> =>
  (await usablePreload(event)) ?? fetch(request);

/** Answers navigations with a precached shell. A URL that looks like a file goes to the server first. */
export function appShell(options: AppShellOptions): void {
  assert(
    typeof options?.url === 'string',
    'invalid-option',
    __DEV__ && 'appShell: pass {url}, the URL of a precached page.',
    { option: 'url' },
  );
  const shell = createHandlerBoundToURL(options.url);

  async function handle(call: RouteHandlerCallbackOptions): Promise<Response> {
    if (looksLikeFile(call.url)) {
      const response = await askServer(call).catch(ignore);
      if (response && response.status !== 404) return response;
      discard(response);
    }
    return shell(call);
  }

  registerRoute(new NavigationRoute(handle, options));
}
