import { assert } from '@switchyard/core';
import { createHandlerBoundToURL, stepAsideForSignIn } from '@switchyard/precaching';
import { shellHandler } from '@switchyard/precaching/internal';
import {
  NavigationRoute,
  registerRoute,
  type NavigationRouteMatchOptions,
} from '@switchyard/routing';

export interface AppShellOptions extends NavigationRouteMatchOptions {
  /** A precached page. */
  url: string;
  /** Lets navigations reach the server while it asks for a sign-in. */
  stepAside?: boolean | undefined;
}

/** Answers navigations with a precached shell. A URL that looks like a file goes to the server first. */
export function appShell(options: AppShellOptions): void {
  assert(
    typeof options?.url === 'string',
    'invalid-option',
    __DEV__ && 'appShell: pass {url}, the URL of a precached page.',
    { option: 'url' },
  );
  const handler = shellHandler(createHandlerBoundToURL(options.url));
  registerRoute(new NavigationRoute(handler, options));
  if (options.stepAside) stepAsideForSignIn(options.url);
}
