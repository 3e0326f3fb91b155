import { install } from './install';

const installed = install();

export default installed;
export const {
  backgroundSync,
  broadcastUpdate,
  cacheableResponse,
  core,
  expiration,
  navigationPreload,
  pipeline,
  plugins,
  precaching,
  rangeRequests,
  recipes,
  routing,
  setConfig,
  strategies,
  streams,
} = installed;
