import { SerialQueue } from '@switchyard/core/internal';
import { loanOf, type Loan } from './Loan';
import { removeRecords, type End } from './records';
import type { QueueEntry } from './types';

/**
 * One call of the app's `onSync`. The entries that it takes are hidden but stay stored until it is
 * known to be done with them, so that a worker killed meanwhile loses none.
 */
export class SyncRun {
  /** The run holds the queue's lock, so calls made during it take turns here. */
  readonly turns = new SerialQueue();
  /** `replayRequests` was called while entries were out. */
  owesReplay = false;
  hasPutBack = false;
  /** In the order taken. One that was put back stays until the end, as a mark. */
  #loans = new Map<string, Loan>();

  readonly hides = (id: string): boolean => this.#loans.has(id);

  get out(): Loan[] {
    return [...this.#loans.values()].filter(({ isPutBack }) => !isPutBack);
  }

  lend(loan: Loan): void {
    this.#loans.set(loan.record.id, loan);
  }

  /** Call when the app asks for another entry: one that sends them one by one is done with the last. */
  finishedLoan(): Loan | undefined {
    const [loan, another] = this.out;
    return !another && loan?.wasSentAndAwaited ? loan : undefined;
  }

  async settle(loans: Loan[]): Promise<void> {
    await removeRecords(loans.map(({ record }) => record));
    for (const { record } of loans) this.#loans.delete(record.id);
  }

  /** The loan that adding `given` puts back, if any. The app may have built a new request for it. */
  putBack(given: QueueEntry, end: End): Loan | undefined {
    const known = loanOf(given.request);
    const { url, method } = given.request;
    const likeness = ({ entry, record }: Loan): number =>
      Number(entry.request.url === url && entry.request.method === method) +
      Number(record.timestamp === given.timestamp);
    const out = this.out.reverse();
    const loan =
      out.find((each) => (known ? each === known : each.entry === given)) ??
      (known ? undefined : out.find((each) => likeness(each) === 2)) ??
      // New requests to the same URL are pushed at any time, but hardly ever unshifted.
      (known || end === 'back' ? undefined : out.find(likeness));
    if (loan) loan.isPutBack = this.hasPutBack = true;
    return loan;
  }

  /** After a throw, the app is done only with what it took before an entry that it put back. */
  async end(hasThrown: boolean): Promise<void> {
    await this.turns.finished();
    const loans = [...this.#loans.values()];
    const count = hasThrown ? loans.findIndex(({ isPutBack }) => isPutBack) : loans.length;
    await this.settle(loans.filter(({ isPutBack }, index) => index < count && !isPutBack));
  }
}
