export { concatenate } from './concatenate';
export { concatenateToResponse } from './concatenateToResponse';
export { isSupported } from './isSupported';
export type { StreamSource } from './source';
export { strategy, type StreamsHandlerCallback } from './strategy';
