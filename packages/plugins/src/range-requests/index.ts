export { createPartialResponse } from './createPartialResponse';
export { RangeRequestsPlugin, type RangeRequestsPluginOptions } from './RangeRequestsPlugin';
