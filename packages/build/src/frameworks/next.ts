// Next.js: recognises an export or a server's build, and sets up the worker's routes for it. The
// worker's side is in @switchyard/precaching, in next/.
import { dirname, join } from 'node:path';
import { BuildError } from '../BuildError';
import { Code } from '../worker/serialize';
import type { Framework, Recognizer } from './Framework';
import { escaped } from './apply';
import { filesIn, NextBuild } from './nextBuild';
import { serverSite } from './nextServer';
import { Output } from './Output';

const INTERNAL = 'precaching/internal';

/** The routers' requests are private to Next.js, so any other version may ask in another way. */
const KNOWN_VERSION = /^(15\.5|16\.\d+)\.\d+$/;

/** How many pages and images from the server are kept. */
const MOST_PAGES = 200;
const MOST_IMAGES = 200;

/** What an export and a server's build have in common. `home` is the text of any of its pages. */
function common(version: string | undefined, buildId: string, home: string): Partial<Framework> {
  const polyfills = /<script[^>]* noModule[^>]*>/i.exec(home)?.[0];
  const name = polyfills && /\/(_next\/static\/[^"?]+)/.exec(polyfills)?.[1];
  return {
    // The build id is the same in every build that has a deployment id.
    isHashed: (file) =>
      file.startsWith('_next/static/') && !file.startsWith(`_next/static/${buildId}/`),
    // A static page is the same for every query. Only its payload has `_rsc`.
    options: { ignoreURLParametersMatching: [/^(?!_rsc$)/] },
    leaveOut: name
      ? [[new RegExp(`^${escaped(name)}$`), 'only browsers with no service workers load it']]
      : [],
    warnings: KNOWN_VERSION.test(version ?? '')
      ? []
      : [
          `Switchyard knows the router of Next.js 15.5 and 16, and this is ${version ?? 'a version that it cannot tell'}. Static pages still open offline, but a link then loads the whole page.`,
        ],
  };
}

function howToRegister(statement: string, scope?: string): string[] {
  const call = scope ? statement.replace(/\)$/, `, { scope: '${scope}' })`) : statement;
  return [
    'In instrumentation-client.js, beside the app or pages folder:',
    `if (process.env.NODE_ENV === 'production') ${call};`,
  ];
}

/** The version that the client's code gives as `window.next.version`. */
function versionIn(output: Output): string | undefined {
  for (const file of filesIn(join(output.path, '_next/static/chunks'))) {
    const code = file.endsWith('.js') ? output.text(`_next/static/chunks/${file}`) : '';
    const version =
      /window\.next=\{version:"([^"]+)"/.exec(code)?.[1] ??
      // The Pages Router keeps it in a variable.
      (code.includes('__NEXT_DATA__') ? /=\s*"(1\d\.\d+\.\d+[\w.-]*)"/.exec(code)?.[1] : undefined);
    if (version) return version;
  }
  return undefined;
}

/** Leaves out the payload of each page in an export. */
function withoutPayloads(output: Output): [RegExp, string] {
  const payloads = filesIn(output.path)
    .filter((file) => file.endsWith('.html'))
    .map((page) => escaped(page.replace(/html$/, 'txt')));
  return [new RegExp(`^(_next/data/.*|${payloads.join('|')})$`), 'this version is not known'];
}

function exported(output: Output): Framework {
  const ids = new Output(join(output.path, '_next/static')).names();
  const buildId = ids.find((id) => output.has(`_next/static/${id}/_buildManifest.js`)) ?? '';
  // The export says less about itself than the build that it came from, if that is still beside it.
  const beside = new NextBuild(new Output(join(dirname(output.path), '.next')));
  const build = beside.id === buildId && beside.isComplete ? beside : undefined;
  const version = build?.version ?? versionIn(output);
  const hasPayloads = KNOWN_VERSION.test(version ?? '');

  const home = output.text('index.html') || output.text('404.html');
  const prefix = /<script[^>]* src="([^"]*?)\/_next\/static\//.exec(home)?.[1] ?? '';
  const isPath = /^\/(?!\/)/.test(prefix);
  const basePath = build?.config.basePath ?? (isPath ? prefix : '');
  const shared = common(version, buildId, home);
  return {
    ...shared,
    name: `Next.js ${version ? `${version} ` : ''}(export)`,
    base: `${basePath}/`,
    urlOf: (file) =>
      file.startsWith('_next/static/') && /^(\/|https?:)/.test(prefix) ? `${prefix}/${file}` : file,
    leaveOut: [
      ...shared.leaveOut!,
      [/(^|\/)__next\.[^/]*\.txt$/, "it is a part of its page's payload, which is precached whole"],
      [/^_not-found(\/index)?\.(html|txt)$/, 'no link leads to it'],
      ...(hasPayloads ? [] : [withoutPayloads(output)]),
    ],
    warnings: [
      ...shared.warnings!,
      ...crossOriginWarnings(prefix),
      ...(basePath && !output.has('404/index.html')
        ? [
            `Links to the home page lead to ${basePath}, which is outside the worker's scope, ${basePath}/, so that URL cannot be reloaded offline. Set trailingSlash: true in next.config.js.`,
          ]
        : []),
    ],
    howToRegister,
    addToWorker(program) {
      program.addRoute(program.call(INTERNAL, 'nextPayloadRoute', { isExport: true, hasPayloads }));
      if (hasPayloads && !version!.startsWith('15.'))
        program.addRoute(program.call(INTERNAL, 'nextHeadRoute'));
    },
  };
}

const crossOriginWarnings = (prefix: string): string[] =>
  /^(https?:)?\/\//.test(prefix)
    ? [
        `The worker downloads the app's scripts from ${prefix}. Unless that is the site's own origin, it must send Access-Control-Allow-Origin, or the worker cannot install.`,
      ]
    : [];

function served(build: NextBuild): Framework {
  const { version, config } = build;
  const { basePath, trailingSlash, assetPrefix } = config;
  // With these, a page's payload may be only the static part of it.
  const isPartial = Boolean(
    config.cacheComponents || config.experimental?.cacheComponents || config.experimental?.ppr,
  );
  const hasPayloads = KNOWN_VERSION.test(version ?? '') && !isPartial;
  const site = serverSite(build, hasPayloads);
  const shared = common(version, build.id, site.anyPage);
  const needsScope = Boolean(basePath && !trailingSlash);
  const pages = new Code('switchyard_nextPages');
  return {
    ...shared,
    name: `Next.js ${version ? `${version} ` : ''}(server)`,
    base: `${basePath}/`,
    files: site.files,
    urlOf: (file) => site.urls.get(file) ?? file,
    dataFiles: /\.rsc$/,
    swDest: join(build.projectFolder, 'public/sw.js'),
    leaveOut: [...shared.leaveOut!, ...site.leaveOut],
    warnings: [
      ...shared.warnings!,
      ...site.warnings,
      ...crossOriginWarnings(assetPrefix),
      ...(isPartial
        ? [
            'This app uses Cache Components or partial prerendering, whose payloads Switchyard does not store. Static pages still open offline, but a link then loads the whole page.',
          ]
        : []),
      ...(needsScope && !build.allowsWiderScope
        ? [
            `The home page, ${basePath}, is outside the worker's folder, so the browser refuses the scope unless the worker is served with a header. In next.config.js, add headers: async () => [{ source: '/sw.js', headers: [{ key: 'Service-Worker-Allowed', value: '${basePath}' }] }], or set trailingSlash: true.`,
          ]
        : []),
    ],
    howToRegister: (statement) => [
      ...howToRegister(statement, needsScope ? basePath : undefined),
      'Pages from the server are stored for offline use. If the app has accounts, call setUser from @switchyard/window on signing in and out.',
    ],
    addToWorker(program) {
      const limit = (maxEntries: number): Code =>
        program.create('plugins', 'ExpirationPlugin', { maxEntries });
      const limits = { pages: limit(MOST_PAGES), images: limit(MOST_IMAGES) };
      program.add(
        `const ${pages.text} = ${program.create(INTERNAL, 'ServerPages', site.server, limits).text}`,
      );
      const settings = { isExport: false, hasPayloads, deploymentId: config.deploymentId };
      program.addRoute(program.call(INTERNAL, 'nextPayloadRoute', settings, pages));
      if (site.server.actionPages.length > 0)
        program.addRoute(new Code(`${pages.text}.actionRoute()`));
    },
    addLastRoutes(program, { offlinePage }) {
      program.addRoute(new Code(`${pages.text}.route(${JSON.stringify(offlinePage)})`));
    },
  };
}

export const next: Recognizer = (output) => {
  if (output.has('_next/static/chunks')) return exported(output);
  const build = new NextBuild(output);
  if (!build.isComplete) {
    if (!output.has('build-manifest.json') && !output.has('dev/build-manifest.json'))
      return undefined;
    if (!output.has('server') && !output.has('dev/server')) return undefined;
    throw new BuildError(
      `${output.path} is from next dev, or from a build that did not finish. Run next build first.`,
    );
  }
  if (build.config.output !== 'export') return served(build);
  throw new BuildError(
    `This app has output: 'export', so its site is not in ${output.path}. Name the exported folder, as in: switchyard build out`,
  );
};
