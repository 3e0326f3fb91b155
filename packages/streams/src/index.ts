export { concatenate, concatenateToResponse, type StreamSource } from './concatenate';
export { isSupported } from './isSupported';
export { strategy, type StreamsHandlerCallback } from './strategy';
