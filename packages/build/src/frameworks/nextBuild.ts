// Reads the manifests that `next build` writes to `.next`.
import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { BuildError } from '../BuildError';
import type { Output } from './Output';

interface Config {
  basePath: string;
  assetPrefix: string;
  trailingSlash: boolean;
  distDir: string;
  output?: string;
  deploymentId?: string;
  i18n?: unknown;
  images?: { path?: string };
  cacheComponents?: boolean;
  experimental?: { cacheComponents?: boolean; ppr?: unknown };
}

interface Rule {
  regex: string;
  /** Next.js's own, which add or remove a trailing slash. */
  internal?: boolean;
}

interface RoutesManifest {
  redirects?: Rule[];
  rewrites?: Rule[] | { beforeFiles?: Rule[]; afterFiles?: Rule[] };
  headers?: { headers: { key: string }[] }[];
}

interface Prerendered {
  initialRevalidateSeconds: number | false;
  initialStatus?: number;
  srcRoute: string | null;
  dataRoute: string | null;
}

type Matchers = Record<string, { matchers?: { regexp: string }[] } | undefined>;

/** The paths of all files below a folder, with slashes. Links are followed, as the server follows them. */
export function filesIn(folder: string, depth = 0): string[] {
  if (depth > 30 || !statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder)
    .sort()
    .flatMap((name) => {
      const path = join(folder, name);
      if (statSync(path, { throwIfNoEntry: false })?.isFile()) return name;
      return filesIn(path, depth + 1).map((file) => `${name}/${file}`);
    });
}

/** A call to `revalidatePath`, or to `res.revalidate` in an API route, as a bundler leaves it. */
const REVALIDATE_PATH = /\brevalidatePath\)\(\s*(?:["'`]([^"'`$[(]*))?(["'`]\))?/g;
const REVALIDATE_PAGE =
  /\.revalidate\((?=[^,()]+(?:\)|,\{unstable_only))(?:["'`]([^"'`$]*))?(["'`]\))?/g;

export class NextBuild {
  readonly id: string;
  readonly #parsed = new Map<string, unknown>();

  constructor(readonly output: Output) {
    this.id = output.text('BUILD_ID').trim();
  }

  /** Reads each file once. One that is missing counts as empty. */
  json<Value>(file: string): Partial<Value> {
    try {
      if (!this.#parsed.has(file))
        this.#parsed.set(file, JSON.parse(this.output.text(file) || '{}'));
      return this.#parsed.get(file) as Value;
    } catch {
      throw new BuildError(`${join(this.output.path, file)} is not JSON. Run next build again.`);
    }
  }

  get isComplete(): boolean {
    const manifests = ['routes-manifest', 'prerender-manifest', 'required-server-files'];
    return Boolean(this.id) && manifests.every((name) => this.output.has(`${name}.json`));
  }

  get version(): string | undefined {
    return this.json<{ version: string }>('diagnostics/framework.json').version;
  }

  get config(): Config {
    const { config } = this.json<{ config: Config }>('required-server-files.json');
    return { basePath: '', assetPrefix: '', trailingSlash: false, distDir: '.next', ...config };
  }

  /** The folder that has `public/`. The build may have been moved since it was made. */
  get projectFolder(): string {
    const names = this.config.distDir.split(/[\\/]/).filter((name) => name && name !== '.');
    return resolve(this.output.path, ...names.map(() => '..'));
  }

  get allowsWiderScope(): boolean {
    const { headers = [] } = this.json<RoutesManifest>('routes-manifest.json');
    return headers.some((rule) =>
      rule.headers.some(({ key }) => /^service-worker-allowed$/i.test(key)),
    );
  }

  /** By route, such as `/posts/first`. */
  get prerendered(): Record<string, Prerendered> {
    return (
      this.json<{ routes: Record<string, Prerendered> }>('prerender-manifest.json').routes ?? {}
    );
  }

  /** The Pages Router's routes, each with its file in `server/`. */
  get pagesRoutes(): [route: string, file: string][] {
    return Object.entries(this.json<object>('server/pages-manifest.json'));
  }

  /** The routes of both routers, as in `/posts/[slug]`. */
  get routes(): { route: string; isHandler: boolean }[] {
    const app = Object.entries(this.json<object>('app-path-routes-manifest.json')) as [
      string,
      string,
    ][];
    return [
      ...app.map(([file, route]) => ({ route, isHandler: file.endsWith('/route') })),
      ...this.pagesRoutes.map(([route]) => ({ route, isHandler: /^\/api(\/|$)/.test(route) })),
    ];
  }

  /** The routes whose pages have Server Actions. */
  get actionRoutes(): string[] {
    type Actions = Record<string, { workers: object }>;
    const { node, edge } = this.json<Record<'node' | 'edge', Actions>>(
      'server/server-reference-manifest.json',
    );
    const routes = this.json<Record<string, string>>('app-path-routes-manifest.json');
    const files = Object.values({ ...node, ...edge }).flatMap(({ workers }) =>
      Object.keys(workers),
    );
    return [...new Set(files)].flatMap((file) => routes[file.replace(/^app/, '')] ?? []);
  }

  /** The paths that middleware runs for, with `basePath`. */
  get middleware(): RegExp[] {
    const edge = this.json<{ middleware: Matchers }>('server/middleware-manifest.json').middleware;
    const node = this.json<{ functions: Matchers }>(
      'server/functions-config-manifest.json',
    ).functions;
    return [...Object.values(edge ?? {}), node?.['/_middleware']].flatMap((each) =>
      each ? (each.matchers ?? [{ regexp: '' }]).map(({ regexp }) => new RegExp(regexp)) : [],
    );
  }

  /** The paths that the app may redirect or rewrite: ahead of any page, and ahead of routes with parameters. */
  get diversions(): { first: RegExp[]; later: RegExp[] } {
    const { redirects = [], rewrites = [] } = this.json<RoutesManifest>('routes-manifest.json');
    const { beforeFiles = [], afterFiles = [] } = Array.isArray(rewrites)
      ? { afterFiles: rewrites }
      : rewrites;
    const patterns = (rules: Rule[]): RegExp[] =>
      rules.filter(({ internal }) => !internal).map(({ regex }) => new RegExp(regex, 'i'));
    return { first: patterns([...redirects, ...beforeFiles]), later: patterns(afterFiles) };
  }

  /**
   * Tells which routes the app's code may revalidate by their path. No manifest says so. Where the
   * path is computed, it may be any that starts with the part that is written out.
   */
  revalidatedByPath(): (route: string, isPagesRouter: boolean) => boolean {
    const calls: { start: string; isWhole: boolean; isPagesOnly: boolean }[] = [];
    for (const file of filesIn(join(this.output.path, 'server'))) {
      const code = file.endsWith('.js') ? this.output.text(`server/${file}`) : '';
      for (const pattern of [REVALIDATE_PATH, REVALIDATE_PAGE]) {
        for (const [, start = '', end] of code.matchAll(pattern))
          calls.push({ start, isWhole: Boolean(end), isPagesOnly: pattern === REVALIDATE_PAGE });
      }
    }
    const folder = (path: string): string => path.replace(/\/?$/, '/');
    return (route, isPagesRouter) =>
      calls.some(
        ({ start, isWhole, isPagesOnly }) =>
          (isPagesRouter || !isPagesOnly) &&
          (isWhole ? folder(route) === folder(start) : folder(route).startsWith(start)),
      );
  }
}
