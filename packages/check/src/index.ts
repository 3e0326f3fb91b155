export { check } from './check';
export { formatReport } from './formatReport';
export { serve } from './host/Host';
export type {
  CheckOptions,
  CheckReport,
  Finding,
  FindingKind,
  Outcome,
  PageLike,
  PageResult,
  Progress,
  ServedSite,
  ServeOptions,
  Step,
  WaitOptions,
} from './types';
export { waitForUpdate, waitForWorker } from './waitForWorker';
