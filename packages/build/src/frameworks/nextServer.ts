// The site that `next start` serves: which of its URLs can be precached, and from which files.
import type { NextServer } from '@switchyard/precaching/internal';
import { join } from 'node:path';
import { escaped } from './apply';
import { filesIn, type NextBuild } from './nextBuild';

export interface ServerSite {
  /** The files on disk and their URLs, by a path such as `posts/first.html` or `posts/first.rsc`. */
  files: Map<string, string>;
  urls: Map<string, string>;
  leaveOut: [RegExp, string][];
  /** The text of one prerendered page. */
  anyPage: string;
  server: NextServer;
  warnings: string[];
}

/** A page that the build has rendered. Its files are named from `.next`. */
interface Page {
  route: string;
  html: string;
  payload?: string;
  isStatic: boolean;
}

/** The files that Next.js makes routes of, and that pages link to. */
const METADATA = /\/(favicon\.ico|(apple-)?icon\d*\.\w+|manifest\.(json|webmanifest))$/;

const ERROR_PAGE = /^\/(404|500|_not-found|_global-error)$/;

/** As a browser spells the path. A `%` in a route's name is the start of an escape already. */
const encoded = (path: string): string => encodeURI(path).replace(/[?#]/g, encodeURIComponent);
const encodedRoute = (route: string): string => encoded(route).replace(/%25(2F|23|3F|5C)/gi, '%$1');

/** The pattern for the paths of a route such as `/docs/[...slug]`. */
function patternOf(route: string): RegExp {
  const parts = route
    .split('/')
    .filter(Boolean)
    .map((name) => {
      if (name.startsWith('[[...')) return '(\\/.+)?';
      if (name.startsWith('[...')) return '\\/.+';
      return name.startsWith('[') ? '\\/[^/]+' : `\\/${escaped(encoded(name))}`;
    });
  return new RegExp(`^${parts.join('')}\\/?$`);
}

/** The name of a route's files. `/index` must not take the home page's. */
const stemOf = (route: string): string =>
  route === '/' ? 'index' : route.replace(/^\/index(?=\/|$)/, '/index/index').slice(1);

function renderedPages(build: NextBuild): Page[] {
  const { basePath, trailingSlash, i18n } = build.config;
  const { middleware, diversions } = build;
  const isRevalidated = build.revalidatedByPath();
  const isServedAsBuilt = (route: string, hasParameters: boolean): boolean => {
    const path = basePath + encodedRoute(route).replace(/\/$/, '');
    const spellings = [path || '/', ...(trailingSlash ? [`${path}/`] : [])];
    const rules = [...middleware, ...diversions.first, ...(hasParameters ? diversions.later : [])];
    // With `i18n`, the server chooses a language for the visitor.
    return !i18n && !rules.some((rule) => spellings.some((each) => rule.test(each)));
  };

  const pages: Page[] = [];
  for (const [route, entry] of Object.entries(build.prerendered)) {
    if (!entry.dataRoute) continue;
    const isPagesRouter = entry.dataRoute.endsWith('.json');
    const stem = `server/${isPagesRouter ? 'pages' : 'app'}/${stemOf(route)}`;
    const meta = build.json<{ status: number; postponed: string; headers: Record<string, string> }>(
      `${stem}.meta`,
    );
    // A redirect, a page that was not found, or the shell of a page that is finished on request.
    if ((meta.status ?? entry.initialStatus ?? 200) !== 200 || meta.postponed) continue;
    // Next.js gives every page tags of its own. Any other is there for `revalidateTag`.
    const tags = meta.headers?.['x-next-cache-tags']?.split(',') ?? [];
    pages.push({
      route,
      html: `${stem}.html`,
      payload: `${stem}.${isPagesRouter ? 'json' : 'rsc'}`,
      isStatic:
        entry.initialRevalidateSeconds === false &&
        tags.every((tag) => tag.startsWith('_N_T_')) &&
        !isRevalidated(route, isPagesRouter) &&
        isServedAsBuilt(route, (entry.srcRoute ?? route) !== route),
    });
  }
  for (const [route, file] of build.pagesRoutes) {
    if (file.endsWith('.html') && !route.includes('['))
      pages.push({ route, html: `server/${file}`, isStatic: isServedAsBuilt(route, false) });
  }
  return pages.filter(({ route }) => !ERROR_PAGE.test(route));
}

/** What the worker needs to know of the routes that are not precached. */
function describeServer(
  build: NextBuild,
  rendered: readonly Page[],
  hasGuardedFiles: boolean,
): NextServer {
  const { basePath, trailingSlash, deploymentId, images } = build.config;
  const { routes, id } = build;
  const pages = routes.filter(({ isHandler }) => !isHandler).map(({ route }) => route);
  const havingPages = (among: string[], areStatic: boolean): RegExp[] =>
    among
      .map(patternOf)
      .filter((pattern) =>
        rendered.some(
          ({ route, isStatic }) => isStatic === areStatic && pattern.test(encodedRoute(route)),
        ),
      );
  const hasOwnId = !deploymentId || build.version?.startsWith('15.');
  return {
    basePath,
    trailingSlash,
    buildMarks: hasOwnId
      ? [`\\"b\\":\\"${id}\\"`, `"buildId":"${id}"`, `\\"buildId\\":\\"${id}\\"`]
      : [`data-dpl-id="${deploymentId}"`, `?dpl=${deploymentId}"`],
    imagePath: (images?.path ?? `${basePath}/_next/image`).replace(/\/$/, ''),
    hasGuardedFiles,
    // Where a page may go ahead of a handler, the worker tells them apart by what they answer.
    handlers: routes
      .filter(({ isHandler, route }) => isHandler && !METADATA.test(route))
      .map(({ route }) => patternOf(route))
      .filter((pattern) => !pages.some((page) => pattern.test(page))),
    actionPages: havingPages(build.actionRoutes, true),
    prerendered: havingPages(pages, false),
    pagesRouter: build.pagesRoutes
      .map(([route]) => route)
      .filter((route) => !/^\/(_|api\/)/.test(route))
      // A name goes ahead of a parameter, and that ahead of a catch-all.
      .map(
        (route) =>
          [
            route.replace(/\[+\.\.\.[^/]*/g, '\uffff').replace(/\[[^/]*/g, '\ufffe'),
            route,
          ] as const,
      )
      .sort(([one], [other]) => (one < other ? -1 : 1))
      .map(([, route]): [RegExp, string[]] => [
        patternOf(route),
        route.match(/[^[\]./]+(?=\])/g) ?? [],
      ]),
  };
}

export function serverSite(build: NextBuild, hasPayloads: boolean): ServerSite {
  const { output } = build;
  const { basePath, trailingSlash, assetPrefix, deploymentId } = build.config;
  const files = new Map<string, string>();
  const urls = new Map<string, string>();
  const add = (file: string, source: string, url: string): void => {
    files.set(file, source);
    urls.set(file, url);
  };
  const inBuild = (file: string): string => join(output.path, file);
  const guards = [...build.middleware, ...build.diversions.first];
  const isGuarded = (path: string): boolean => guards.some((rule) => rule.test(basePath + path));

  const prefix = (assetPrefix || basePath).replace(/\/$/, '');
  for (const file of filesIn(inBuild('static')))
    add(`_next/static/${file}`, inBuild(`static/${file}`), `${prefix}/_next/static/${file}`);

  const routes = build.routes.map(({ route }) => patternOf(route));
  const folder = join(build.projectFolder, 'public');
  let hasGuardedFiles = false;
  for (const file of filesIn(folder)) {
    const path = encoded(`/${file}`);
    // The precache would also answer `/account` with `account.html`, which the server does not.
    const page = /^(.*?)(\/index)?\.html$/.exec(path)?.[1];
    if (isGuarded(path)) hasGuardedFiles = true;
    else if (page === undefined || !routes.some((route) => route.test(page)))
      add(file, join(folder, file), `${basePath}/${file}`);
  }
  for (const [route, { initialRevalidateSeconds }] of Object.entries(build.prerendered)) {
    const body = `server/app${route}.body`;
    if (!METADATA.test(route) || initialRevalidateSeconds !== false || !output.has(body)) continue;
    if (isGuarded(encodedRoute(route))) hasGuardedFiles = true;
    else add(route.slice(1), inBuild(body), basePath + route);
  }

  const pages = renderedPages(build);
  const missing = pages.filter(({ html, isStatic }) => isStatic && !output.has(html));
  const leaveOut: ServerSite['leaveOut'] = [];
  // The router refuses a payload that came with another deployment's id, so each has its own URL.
  const deployment = deploymentId ? [`dpl=${encodeURIComponent(deploymentId)}`] : [];
  for (const { route, html, payload, isStatic } of pages.filter(({ html }) => output.has(html))) {
    const stem = stemOf(route);
    const path =
      basePath + encodedRoute(route).replace(/\/$/, '') + (trailingSlash ? '/' : '') || '/';
    // Middleware that runs for every route must not leave the app without an offline page.
    if (!isStatic && !/offline/i.test(route)) continue;
    add(`${stem}.html`, inBuild(html), path);
    if (!isStatic)
      leaveOut.push([new RegExp(`^${escaped(stem)}\\.html$`), 'the server decides what it shows']);
    if (!isStatic || !hasPayloads || !payload || !output.has(payload)) continue;
    if (payload.endsWith('.rsc')) {
      add(`${stem}.rsc`, inBuild(payload), `${path}?${['_rsc=', ...deployment].join('&')}`);
    } else {
      const file = `_next/data/${build.id}/${stem}.json`;
      add(file, inBuild(payload), [`${basePath}/${encodedRoute(file)}`, ...deployment].join('?'));
    }
  }

  const warnings: string[] = [];
  if (missing.length > 0) {
    warnings.push(
      `${missing.length} prerendered pages, such as ${missing[0]!.route}, are not in ${inBuild('server')}, as happens with a deployment adapter. They open offline only after a visit. To precache them, run the command on the output of a plain next build.`,
    );
  }
  if (pages.length > 1 && !pages.some(({ isStatic }) => isStatic)) {
    warnings.push(
      'No page is precached, because each is revalidated, redirected, localized by i18n or matched by middleware. Pages open offline only after a visit. To precache some, narrow the matcher of the middleware.',
    );
  }
  const anyPage = output.text(pages[0]?.html ?? '') || output.text('server/pages/500.html');
  const server = describeServer(build, pages, hasGuardedFiles);
  return { files, urls, leaveOut, anyPage, server, warnings };
}
