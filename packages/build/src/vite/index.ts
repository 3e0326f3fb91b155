import { join, posix } from 'node:path';
import type { HtmlTagDescriptor, IndexHtmlTransformContext, Plugin, ResolvedConfig } from 'vite';
import { BuildError, explained } from '../BuildError';
import { revisionOf } from '../manifest/Hasher';
import { folderToResolveFrom } from '../resolver/ownPackages';
import { afterApp, afterAppPlugins } from './afterApp';
import { developmentFiles } from './development';
import { hashedFiles } from './hashedFiles';
import { checkOptions, type SwitchyardOptions } from './options';
import { Places } from './Places';
import {
  clientFile,
  isVirtual,
  registersItself,
  registrationScript,
  virtualSource,
} from './registration';
import { WEB_MANIFEST, webManifestTags, webManifestText } from './webManifest';
import { writeWorker, type Written } from './writeWorker';

export type { SwitchyardOptions, WebAppManifest } from './options';

/** A Vite plugin that writes a service worker for the app, and registers it. */
export function switchyard(options: SwitchyardOptions = {}): { name: string }[] {
  checkOptions(options);
  const { manifest, register = true } = options;
  let config: ResolvedConfig;
  let places: Places;
  let script: Promise<{ fileName: string; source: string }> | undefined;
  /** The client's output, from when it is on disk until its worker is. */
  let written: Written | undefined;

  async function scriptTag({
    path,
    chunk,
    bundle,
  }: IndexHtmlTransformContext): Promise<HtmlTagDescriptor[]> {
    if (!register || !bundle || (chunk && registersItself(chunk, bundle))) return [];
    script ??= registrationScript().then((source) => {
      const name = `register-sw.${revisionOf(source).slice(0, 8)}.js`;
      return { fileName: posix.join(config.build.assetsDir, name), source };
    });
    const { fileName } = await script;
    const attrs = {
      defer: true,
      src: places.cdn ? places.cdn + fileName : places.urlOf(fileName, path),
      'data-worker': places.urlOf(places.worker, path),
      'data-scope': places.urlOf('', path),
    };
    return [{ tag: 'script', attrs, injectTo: 'head' }];
  }

  async function finish(output: Written): Promise<void> {
    try {
      await writeWorker(options, config, places, output);
    } catch (thrown) {
      const error = explained(thrown);
      // Vite prints the stack, which says nothing about a mistake in the options.
      if (error instanceof BuildError) error.stack = `${error.name}: ${error.message}`;
      throw error;
    }
  }

  const plugin: Plugin = {
    name: 'switchyard',

    configResolved(resolved) {
      config = resolved;
      places = new Places(config, options.swDest);
    },

    configureServer({ middlewares }) {
      middlewares.use(developmentFiles(places, manifest));
    },

    resolveId(source, importer) {
      if (isVirtual(source)) return `\0${source}`;
      if (importer !== clientFile('register.js')) return null;
      return this.resolve(source, join(folderToResolveFrom(source), 'package.json'));
    },

    load(id) {
      if (!id.startsWith('\0') || !isVirtual(id.slice(1))) return null;
      const registers = config.command === 'build' && this.environment.config.consumer === 'client';
      return virtualSource(id, registers ? places : undefined);
    },

    transformIndexHtml: {
      order: 'post',
      handler: async (html, page) => [
        ...(manifest ? webManifestTags(manifest, places.urlOf(WEB_MANIFEST, page.path), html) : []),
        ...(await scriptTag(page)),
      ],
    },

    generateBundle: {
      order: 'post',
      async handler(_, bundle) {
        if (this.environment.config.consumer !== 'client') return;
        const webManifest = manifest && {
          fileName: WEB_MANIFEST,
          source: webManifestText(manifest),
        };
        for (const file of [await script, webManifest]) {
          if (file && !bundle[file.fileName]) this.emitFile({ type: 'asset', ...file });
        }
      },
    },

    async writeBundle(output, bundle) {
      if (this.environment.config.consumer !== 'client' || config.build.lib) return;
      const own = await script;
      // A build may have several outputs, as with @vitejs/plugin-legacy.
      written ??= { hashed: new Set(own && [own.fileName]), pages: new Set() };
      for (const file of hashedFiles(bundle, output)) written.hashed.add(file);
      for (const file of Object.keys(bundle)) if (file.endsWith('.html')) written.pages.add(file);
    },

    closeBundle: {
      // After other plugins have copied or changed files.
      order: 'post',
      sequential: true,
      async handler() {
        const output = written;
        written = undefined;
        if (output) await afterApp(this.environment.plugins, () => finish(output));
      },
    },
  };
  return [plugin, ...afterAppPlugins()];
}
