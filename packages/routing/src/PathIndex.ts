import { normalURL } from '@switchyard/core/internal';
import type { Route, RouteIndex } from './Route';

interface Folder {
  /** The routes whose prefix ends in this folder or in one above it. */
  routes: Route[];
  children: Map<string, Folder>;
}

const keyOf = (path: string): string => (path.includes('%') ? normalURL(path) : path).toLowerCase();

function add(folder: Folder, route: Route): void {
  folder.routes.push(route);
  for (const child of folder.children.values()) add(child, route);
}

function treeOf(routes: readonly Route[]): Folder {
  const root: Folder = { routes: [], children: new Map() };
  for (const route of routes) {
    const { pathPrefix = '', pathPattern = '' } =
      (route.match === route.describedMatch && route.description) || {};
    // The prefix's last segment is whole only if nothing follows it.
    const isLiteral = /^[^:*{]+$/.test(pathPattern) && !pathPrefix.endsWith('/');
    let folder = root;
    for (const name of keyOf(pathPrefix)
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
  return root;
}

/** Finds routes by the literal folders of their paths. */
export class PathIndex implements RouteIndex {
  #trees = new WeakMap<readonly Route[], { root: Folder; size: number }>();

  lookUp(routes: readonly Route[], { pathname }: URL): readonly Route[] {
    let tree = this.#trees.get(routes);
    // Workbox's users add to and take from the lists in `router.routes` by hand.
    if (tree?.size !== routes.length) {
      tree = { root: treeOf(routes), size: routes.length };
      this.#trees.set(routes, tree);
    }
    const path = keyOf(pathname);
    let folder = tree.root;
    for (let start = 1; start > 0 && folder.children.size > 0;) {
      const end = path.indexOf('/', start);
      const child = folder.children.get(end < 0 ? path.slice(start) : path.slice(start, end));
      if (!child) break;
      folder = child;
      start = end + 1;
    }
    return folder.routes;
  }

  forget(routes: readonly Route[]): void {
    this.#trees.delete(routes);
  }
}
