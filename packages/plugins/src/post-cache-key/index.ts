export { PostCacheKeyPlugin, type PostCacheKeyPluginOptions } from './PostCacheKeyPlugin';
