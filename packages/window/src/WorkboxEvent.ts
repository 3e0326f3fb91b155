import type { WorkerReports } from './reports';

/** What a worker posts, typed as the platform types it. */
export type MessageData = MessageEvent['data'];

/** An event of the `Workbox` class, about one service worker. */
export class WorkboxEvent<Type extends keyof WorkboxEventMap> extends Event {
  declare readonly type: Type;
  declare sw?: ServiceWorker | undefined;
  declare originalEvent?: Event | undefined;
  /** The worker was found by a later check or by another tab, and not by this page's `register()`. */
  declare isExternal?: boolean | undefined;

  constructor(type: Type, details: Omit<WorkboxEventMap[Type], keyof Event>) {
    super(type);
    Object.assign(this, details);
  }
}

export interface WorkboxLifecycleEvent extends WorkboxEvent<keyof WorkboxLifecycleEventMap> {
  /** A worker controlled the page when it called `register()`, or for `controlling`, before this one. */
  isUpdate?: boolean | undefined;
}

export interface WorkboxLifecycleWaitingEvent extends WorkboxLifecycleEvent {
  wasWaitingBeforeRegister?: boolean | undefined;
}

export interface WorkboxMessageEvent extends WorkboxEvent<'message'> {
  data: MessageData;
  originalEvent: Event;
  ports: readonly MessagePort[];
}

export interface WorkboxReportEvent<Type extends keyof WorkerReports> extends WorkboxEvent<Type> {
  payload: WorkerReports[Type];
}

export interface WorkboxLifecycleEventMap {
  installing: WorkboxLifecycleEvent;
  installed: WorkboxLifecycleEvent;
  waiting: WorkboxLifecycleWaitingEvent;
  activating: WorkboxLifecycleEvent;
  activated: WorkboxLifecycleEvent;
  controlling: WorkboxLifecycleEvent;
  redundant: WorkboxLifecycleEvent;
}

export interface WorkboxEventMap extends WorkboxLifecycleEventMap {
  message: WorkboxMessageEvent;
  precacheprogress: WorkboxReportEvent<'precacheprogress'>;
  precachefailed: WorkboxReportEvent<'precachefailed'>;
  precachemismatch: WorkboxReportEvent<'precachemismatch'>;
  unrecoverable: WorkboxReportEvent<'unrecoverable'>;
  cacheupdated: WorkboxReportEvent<'cacheupdated'>;
  queuechange: WorkboxReportEvent<'queuechange'>;
  signinrequired: WorkboxReportEvent<'signinrequired'>;
  queuefailed: WorkboxReportEvent<'queuefailed'>;
}

export interface WorkboxEventTarget {
  addEventListener<Type extends keyof WorkboxEventMap>(
    type: Type,
    listener: (event: WorkboxEventMap[Type]) => unknown,
    options?: AddEventListenerOptions,
  ): void;
  removeEventListener<Type extends keyof WorkboxEventMap>(
    type: Type,
    listener: (event: WorkboxEventMap[Type]) => unknown,
  ): void;
  dispatchEvent(event: Event): boolean;
}

/** The platform's class, with the types of these events. */
export const WorkboxEventTarget = EventTarget as new () => WorkboxEventTarget;
