import type { Asset, Compilation } from 'webpack';
import { withSlashes } from '../files/toPath';
import { formatSize } from '../formatSize';
import { contentOf } from '../manifest/Hasher';
import { CONTENT, toResult } from '../manifest/Manifest';
import { transform } from '../manifest/transform';
import { planRelease, type Destination, type Release } from '../release/planRelease';
import type { BasePartial, ReleasePartial, WebpackCondition, WebpackPartial } from '../types';
import { filesOfChunk, urlOf, warn, WORKER_ASSET } from './assets';

function chosenAssets(compilation: Compilation, options: WebpackPartial): Asset[] {
  const { chunks, excludeChunks = [], include, exclude = [/\.map$/, /^manifest.*\.js$/] } = options;
  const filesOf = (names: string[]): Set<string> =>
    new Set(names.flatMap((name) => filesOfChunk(compilation, name) ?? []));
  const [allowed, denied] = [chunks && filesOf(chunks), filesOf(excludeChunks)];
  const missing = chunks?.filter((name) => !filesOfChunk(compilation, name)) ?? [];
  warn(
    compilation,
    missing.map(
      (name) =>
        `chunks names "${name}", but there is no such chunk. Use the name of an entry or a named chunk.`,
    ),
  );

  return compilation.getAssets().filter((asset) => {
    const meets = (condition: WebpackCondition): boolean => {
      if (typeof condition === 'function') return condition({ asset, compilation });
      if (typeof condition === 'string') return asset.name.startsWith(condition);
      return asset.name.search(condition) >= 0;
    };
    if (asset.info.switchyardWorker || asset.info.hotModuleReplacement) return false;
    if (denied.has(asset.name) || (allowed && !allowed.has(asset.name))) return false;
    return !exclude.some(meets) && (include?.some(meets) ?? true);
  });
}

/** The release of a compilation's assets, sorted by URL. Its warnings and its lists go to the compilation. */
export async function releaseOf(
  compilation: Compilation,
  options: BasePartial & ReleasePartial & WebpackPartial,
  destination: Destination,
): Promise<Release> {
  const found = chosenAssets(compilation, options).map(({ name, source, info }) => {
    const path = name.replaceAll('\\', '/');
    // Plugins such as Vue CLI's emit plain objects, which have no `buffer()`.
    const data = source.source();
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    const { revision, content } = contentOf(path.replace(/\?.*/, ''), bytes);
    return {
      url: urlOf(compilation, path),
      revision: info.immutable ? null : revision,
      size: source.size(),
      [CONTENT]: content,
    };
  });
  const manifest = await transform(found, options, { compilation });
  manifest.entries.sort((a, b) => Number(a.url > b.url) - Number(a.url < b.url));
  const release = planRelease(manifest, options, destination);
  const { count, size, warnings } = toResult({ ...manifest, entries: release.installed });
  warn(compilation, warnings);
  compilation.getLogger('Switchyard').info(`Precaching ${count} URLs, ${formatSize(size)}.`);
  const { RawSource } = compilation.compiler.webpack.sources;
  for (const { path, text } of release.lists)
    compilation.emitAsset(withSlashes(path), new RawSource(text), WORKER_ASSET);
  return release;
}
