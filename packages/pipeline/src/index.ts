export type { StepParams } from './Context';
export { FetchData } from './FetchData';
export {
  anyHandler,
  conditionalHandler,
  errorHandler,
  requestHandler,
  responseHandler,
  responseWaitUntilHandler,
  waitUntilHandler,
  type StepCallback,
} from './kinds';
export { Pipeline, Pipeline as default, type AddSteps, type PipelineOptions } from './Pipeline';
export type { Step } from './Step';
export { fromCache, toCache, updateCache } from './steps/cache';
export { race, sequence } from './steps/compose';
export { ifMethod, ifNavigation, ifUrl } from './steps/conditions';
export { fromNetwork, fromPreload, type FromNetworkOptions } from './steps/network';
export { wait } from './steps/wait';
export type { StepInput } from './toDefinition';
