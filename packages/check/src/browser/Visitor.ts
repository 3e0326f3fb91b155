import type { BrowserContext, CDPSession, Page, Protocol } from 'puppeteer-core';
import { within } from '../until';
import { Tab, type TabOptions } from './Tab';

export type WorkerVersion = Protocol.ServiceWorker.ServiceWorkerVersion;

/** How many tabs load pages at once. Most of a visit is waiting to see whether more will happen. */
const TABS = 4;

/** One person's browser: its own storage, workers and HTTP cache. */
export class Visitor {
  /** What `navigator.onLine` denies in the tabs that are opened from now on. */
  offline = false;
  /** Whether those tabs take a digest of each response. */
  readsBodies = false;
  readonly workerErrors: string[] = [];
  private readonly versions = new Map<string, WorkerVersion>();
  private readonly scopeById = new Map<string, string>();

  private constructor(
    private readonly context: BrowserContext,
    /** A blank tab, which watches the workers without being a client that holds one back. */
    private readonly monitor: Page,
    private readonly session: CDPSession,
    private readonly options: TabOptions,
  ) {}

  static async arrive(context: BrowserContext, options: TabOptions): Promise<Visitor> {
    const monitor = await context.newPage();
    const session = await monitor.createCDPSession();
    const visitor = new Visitor(context, monitor, session, options);
    session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
      for (const version of versions) visitor.versions.set(version.versionId, version);
    });
    session.on('ServiceWorker.workerRegistrationUpdated', ({ registrations }) => {
      for (const { registrationId, scopeURL } of registrations) {
        visitor.scopeById.set(registrationId, scopeURL);
      }
    });
    session.on('ServiceWorker.workerErrorReported', ({ errorMessage }) => {
      visitor.workerErrors.push(errorMessage.errorMessage);
    });
    await session.send('ServiceWorker.enable');
    return visitor;
  }

  /** Every worker that this browser has tried to install, the oldest first. */
  get workers(): WorkerVersion[] {
    return [...this.versions.values()];
  }

  workersThatAre(...states: WorkerVersion['status'][]): WorkerVersion[] {
    return this.workers.filter(({ status }) => states.includes(status));
  }

  get scopes(): string[] {
    const active = this.workersThatAre('activated');
    return active.flatMap(({ registrationId }) => this.scopeById.get(registrationId) ?? []);
  }

  /** Each tab has a window of its own, because a hidden tab neither paints nor prefetches. */
  async newTab(): Promise<Tab> {
    const page = await this.context.newPage({ type: 'window' });
    const tab = await Tab.attach(page, this.options, this.offline);
    tab.requests.readsBodies = this.readsBodies;
    return tab;
  }

  /** Lends a few tabs to `use`, which can share out any number of lists among them. */
  async withTabs<Result>(use: (share: Share) => Promise<Result>): Promise<Result> {
    const tabs: Promise<Tab>[] = [];
    const result = await use(async (items, work) => {
      const queue = [...items.entries()];
      const results: Awaited<ReturnType<typeof work>>[] = [];
      const lanes = Array.from({ length: Math.min(TABS, items.length) }, async (_, lane) => {
        const tab = await (tabs[lane] ??= this.newTab());
        while (queue.length > 0) {
          const [index, item] = queue.shift()!;
          results[index] = await work(tab, item);
        }
      });
      await Promise.all(lanes);
      return results;
    });
    await this.closeTabs();
    return result;
  }

  /** Closes the site's tabs, and any that they opened. */
  async closeTabs(): Promise<void> {
    const pages = (await this.context.pages()).filter((page) => page !== this.monitor);
    await within(this.options.timeoutMs, Promise.allSettled(pages.map((page) => page.close())));
  }

  /** Leaves only what lasts: a later visit finds the HTTP cache empty and the worker stopped. */
  async forgetTheTransient(): Promise<void> {
    await this.session.send('Network.clearBrowserCache');
    await within(5000, this.session.send('ServiceWorker.stopAllWorkers'));
  }

  leave(): Promise<void> {
    return this.context.close();
  }
}

/** Does `work` for each item in whichever tab is free, and gives the results in the items' order. */
export type Share = <Item, Result>(
  items: readonly Item[],
  work: (tab: Tab, item: Item) => Promise<Result>,
) => Promise<Result[]>;
