import { generateSW } from './generateSW';
import { getManifest } from './getManifest';
import { injectManifest } from './injectManifest';
import { resolveWorkbox } from './resolver/resolveWorkbox';
import { GenerateSW } from './webpack/GenerateSW';
import { InjectManifest } from './webpack/InjectManifest';

export type * from './types';
export { generateSW, GenerateSW, getManifest, injectManifest, InjectManifest, resolveWorkbox };

/** Workbox's build packages are CommonJS, so an ES module can import either one as a whole. */
const build = {
  generateSW,
  GenerateSW,
  getManifest,
  injectManifest,
  InjectManifest,
  resolveWorkbox,
};
export default build;
