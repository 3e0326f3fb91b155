import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';

export interface Reply {
  status: number;
  headers: OutgoingHttpHeaders;
  body: Iterable<Buffer> | AsyncIterable<Buffer>;
}

/** Where a host gets its answers: a folder, or another server. `signal` says that the client left. */
export type Source = (request: IncomingMessage, signal: AbortSignal) => Promise<Reply>;
