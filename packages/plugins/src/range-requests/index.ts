export { createPartialResponse } from './createPartialResponse';
export { RangeRequestsPlugin } from './RangeRequestsPlugin';
