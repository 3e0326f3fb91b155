import type { Asset, Compilation } from 'webpack';
import { formatSize } from '../formatSize';
import { revisionOf } from '../manifest/Hasher';
import { toResult } from '../manifest/Manifest';
import { transform } from '../manifest/transform';
import type { BasePartial, ManifestEntry, WebpackCondition, WebpackPartial } from '../types';
import { filesOfChunk, urlOf, warn } from './assets';

function chosenAssets(compilation: Compilation, options: WebpackPartial): Asset[] {
  const { chunks, excludeChunks = [], include, exclude = [/\.map$/, /^manifest.*\.js$/] } = options;
  const filesOf = (names: string[]): Set<string> =>
    new Set(names.flatMap((name) => filesOfChunk(compilation, name) ?? []));
  const [allowed, denied] = [chunks && filesOf(chunks), filesOf(excludeChunks)];
  const missing = chunks?.filter((name) => !filesOfChunk(compilation, name)) ?? [];
  warn(
    compilation,
    missing.map((name) => `chunks names "${name}", but there is no such chunk.`),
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

/** The manifest of a compilation's assets, sorted by URL. Its warnings go to the compilation. */
export async function manifestOf(
  compilation: Compilation,
  options: BasePartial & WebpackPartial,
): Promise<ManifestEntry[]> {
  const found = chosenAssets(compilation, options).map(({ name, source, info }) => ({
    url: urlOf(compilation, name.replaceAll('\\', '/')),
    revision: info.immutable ? null : revisionOf(source.source()),
    size: source.size(),
  }));
  const { count, size, manifestEntries, warnings } = toResult(
    await transform(found, options, { compilation }),
  );
  warn(compilation, warnings);
  compilation.getLogger('Switchyard').info(`Precaching ${count} URLs, ${formatSize(size)}.`);
  return manifestEntries.sort((a, b) => Number(a.url > b.url) - Number(a.url < b.url));
}
