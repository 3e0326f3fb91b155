import { join, relative } from 'node:path';
import type { PluginBuild } from 'esbuild';
import type { PluginContext, ResolvedId } from 'rollup';
import type { Compiler } from 'webpack';
import { withSlashes } from '../files/toPath';
import { packageFolder } from '../packageFolder';
import { folderToResolveFrom, notFound, switchyardImport } from './ownPackages';
import { noCounterpart, standInFor, standIns, workboxImport } from './standIns';

const name = 'switchyard:resolve-workbox';

function esbuild(): { name: string; setup(build: unknown): void } {
  return {
    name,
    setup(build: PluginBuild) {
      const known = standIns();
      build.onResolve({ filter: workboxImport() }, ({ path }) => ({
        path: standInFor(path, known),
        sideEffects: false,
      }));
      build.onResolve({ filter: switchyardImport() }, async ({ path, kind, pluginData }) => {
        if (pluginData === name) return undefined;
        const from = { kind, resolveDir: folderToResolveFrom(path), pluginData: name };
        const found = await build.resolve(path, from);
        return found.errors.length > 0 ? { errors: [{ text: notFound(path) }] } : found;
      });
    },
  };
}

/** Looks for our own packages from here, where the stand-ins find them. */
function resolveOurs(context: PluginContext, source: string): Promise<ResolvedId | null> | null {
  if (!switchyardImport().test(source)) return null;
  return context.resolve(source, join(folderToResolveFrom(source), 'package.json'), {
    skipSelf: true,
  });
}

function rollup(): { name: string } {
  const [known, theirs] = [standIns(), workboxImport()];
  const resolveId = {
    order: 'pre',
    handler(this: PluginContext, source: string) {
      if (!theirs.test(source)) return resolveOurs(this, source);
      return { id: standInFor(source, known), moduleSideEffects: false };
    },
  };
  return Object.assign({ name }, { resolveId });
}

/** By aliases, which unlike plugins reach the build that vite-plugin-pwa starts for the worker. */
function vite(): { name: string } {
  const asReplacement = (path: string): string => withSlashes(path).replaceAll('$', '$$$$');
  // In that build no hook of ours can throw, so the path that it fails to load has to say why.
  const nowhere = withSlashes(join(packageFolder(), 'Switchyard has no counterpart for '));
  const alias = [
    ...standIns().map(({ find, path }) => ({ find, replacement: asReplacement(path) })),
    { find: workboxImport(), replacement: `${asReplacement(nowhere)}$1` },
  ];
  const hooks = {
    enforce: 'pre',
    config: () => ({ resolve: { alias } }),
    resolveId(this: PluginContext, source: string) {
      if (source.startsWith(nowhere)) throw noCounterpart(source.slice(nowhere.length));
      return resolveOurs(this, source);
    },
  };
  return Object.assign({ name }, hooks);
}

function webpack(): { apply(compiler: unknown): void } {
  return {
    apply(compiler: Compiler) {
      const [known, theirs, ours] = [standIns(), workboxImport(), switchyardImport()];
      compiler.hooks.normalModuleFactory.tap(name, ({ hooks }) => {
        hooks.beforeResolve.tap(name, (data) => {
          if (theirs.test(data.request)) {
            // A relative path, because webpack first tries an absolute one below the project's
            // folder, and Create React App refuses that attempt as an import from outside src/.
            const standIn = relative(packageFolder(), standInFor(data.request, known));
            data.context = packageFolder();
            data.request = `./${withSlashes(standIn)}`;
          } else if (ours.test(data.request)) {
            data.context = folderToResolveFrom(data.request);
          }
        });
      });
    },
  };
}

/** A plugin for each bundler that resolves imports of `workbox-*`, deep ones too, to Switchyard. */
export const resolveWorkbox = { esbuild, rollup, vite, webpack };
