import type { OpenEntry } from './Backlog';
import type { EntryRecord } from './records';
import type { QueueEntry } from './types';

const readers = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'] as const;

const loans = /* @__PURE__ */ new WeakMap<Request, Loan>();

/** The loan that this request, or the one that it is a clone of, was handed out in. */
export const loanOf = (request: Request): Loan | undefined => loans.get(request);

/** An entry that `shiftRequest` or `popRequest` has handed to the app. */
export class Loan {
  readonly record: EntryRecord;
  readonly entry: QueueEntry;
  /** With it the entry can be put back after a fetch has used up its request. */
  readonly body: ArrayBuffer;
  isPutBack = false;
  /** The request and its clones, without those whose body the app has read. */
  #unread = new Set<Request>();
  #hasWaited = false;

  constructor({ record, entry, body }: OpenEntry) {
    this.record = record;
    this.entry = entry;
    this.body = body;
    this.#watch(entry.request);
    setTimeout(() => (this.#hasWaited = true));
  }

  /**
   * Whether the app gave the request to `fetch` and then waited. One that collects entries for a
   * batch reads the body or leaves it, and one that sends in parallel does not wait.
   */
  get wasSentAndAwaited(): boolean {
    const isUsed = !this.body.byteLength || [...this.#unread].some(({ bodyUsed }) => bodyUsed);
    return this.#hasWaited && isUsed;
  }

  #watch(request: Request): Request {
    loans.set(request, this);
    this.#unread.add(request);
    const override = (name: string, value: () => unknown): unknown =>
      Object.defineProperty(request, name, { value, configurable: true, writable: true });
    override('clone', () => this.#watch(Request.prototype.clone.call(request)));
    for (const name of readers.filter((name) => name in request)) {
      const read: () => unknown = request[name];
      override(name, () => {
        this.#unread.delete(request);
        return read.call(request);
      });
    }
    return request;
  }
}
