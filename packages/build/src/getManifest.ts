import { manifestFromFolder } from './manifest/fromFolder';
import { toResult } from './manifest/Manifest';
import { validate } from './options/validate';
import type { GetManifestOptions, GetManifestResult } from './types';

/** Lists the files to precache, each with its revision. Writes nothing. */
export async function getManifest(options: GetManifestOptions): Promise<GetManifestResult> {
  const warnings = validate('getManifest', options);
  const result = toResult(await manifestFromFolder(options));
  return { ...result, warnings: [...warnings, ...result.warnings] };
}
