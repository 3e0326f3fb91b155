export { appShell, type AppShellOptions } from './appShell';
export { googleFontsCache, type GoogleFontCacheOptions } from './googleFontsCache';
export { imageCache, type ImageCacheOptions } from './imageCache';
export { offlineFallback, type OfflineFallbackOptions } from './offlineFallback';
export { pageCache, type PageCacheOptions } from './pageCache';
export * from './serwist';
export { staticResourceCache, type StaticResourceOptions } from './staticResourceCache';
export { warmStrategyCache, type WarmStrategyCacheOptions } from './warmStrategyCache';
