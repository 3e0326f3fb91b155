// The gate, for the Switchyard packages. Not for apps: any of it may change in any release.
export { assertOptions } from '../assertOptions';
export { Background } from '../gate/Background';
export type {
  Entry,
  EntryWrite,
  Exchange,
  Fetched,
  GateOptions,
  Sent,
  Store,
} from '../gate/Exchange';
export { Hooks, type Call } from '../gate/Hooks';
export { noResponse } from '../gate/noResponse';
export { read } from '../gate/read';
export { respond } from '../gate/respond';
export { isAcceptable, isComplete, needsOwnURL, selectsAnother } from '../gate/rules';
export { send } from '../gate/send';
export { write } from '../gate/write';
export { isStock } from '../isStock';
export { closeExchange, openExchange } from '../runtime/openExchange';
export type { RuntimeExchange } from '../runtime/RuntimeExchange';
export { sendInTime } from '../runtime/sendInTime';
export type { Surroundings } from '../Surroundings';
