import type { Route } from './Route';

/** Gives the routes that could match a URL, in the order of their registration. */
export type RouteIndex = (url: URL) => readonly Route[];

/** Indexes a list of routes. Unset until a route with a path exists, so that other workers ship none of it. */
export let indexRoutes: ((routes: readonly Route[]) => RouteIndex) | undefined;

export function enableRouteIndex(): void {
  indexRoutes = indexByFolder;
}

interface Folder {
  /** The routes whose prefix ends in this folder or in one above it. */
  routes: Route[];
  children: Map<string, Folder>;
}

function add(folder: Folder, route: Route): void {
  folder.routes.push(route);
  for (const child of folder.children.values()) add(child, route);
}

function indexByFolder(routes: readonly Route[]): RouteIndex {
  const root: Folder = { routes: [], children: new Map() };
  for (const route of routes) {
    const { pathPrefix = '', pathPattern = '' } =
      (route.match === route.describedMatch && route.description) || {};
    // The prefix's last segment is whole only if nothing follows it.
    const isLiteral = /^[^:*{]+$/.test(pathPattern) && !pathPrefix.endsWith('/');
    let folder = root;
    for (const name of pathPrefix
      .toLowerCase()
      .split('/')
      .slice(1, isLiteral ? undefined : -1)) {
      const child = folder.children.get(name) ?? {
        routes: [...folder.routes],
        children: new Map(),
      };
      folder.children.set(name, child);
      folder = child;
    }
    add(folder, route);
  }

  return ({ pathname }) => {
    const path = pathname.toLowerCase();
    let folder = root;
    for (let start = 1; start > 0 && folder.children.size > 0;) {
      const end = path.indexOf('/', start);
      const child = folder.children.get(end < 0 ? path.slice(start) : path.slice(start, end));
      if (!child) break;
      folder = child;
      start = end + 1;
    }
    return folder.routes;
  };
}
