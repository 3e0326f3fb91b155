export { generateSW } from './generateSW';
export { getManifest } from './getManifest';
export { injectManifest } from './injectManifest';
export { resolveWorkbox } from './resolver/resolveWorkbox';
export type * from './types';
export { GenerateSW } from './webpack/GenerateSW';
export { InjectManifest } from './webpack/InjectManifest';
