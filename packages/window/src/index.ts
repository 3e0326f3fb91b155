export {
  listGroups,
  removeGroup,
  saveGroup,
  type Group,
  type SaveGroupOptions,
  type SaveProgress,
} from './groups';
export { messageSW, type MessageOptions } from './messageSW';
export { eraseUser, setUser, type EraseUserOptions } from './user';
export { Workbox, type WorkboxOptions } from './Workbox';
export {
  WorkboxEvent,
  type WorkboxEventMap,
  type WorkboxLifecycleEvent,
  type WorkboxLifecycleEventMap,
  type WorkboxLifecycleWaitingEvent,
  type WorkboxMessageEvent,
  type WorkboxReportEvent,
} from './WorkboxEvent';
export type { WorkerReports } from './reports';
