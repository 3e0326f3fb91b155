import type { Chromium } from '../browser/Chromium';
import { Visitor, type WorkerVersion } from '../browser/Visitor';
import type { Host } from '../host/Host';
import type { Reference } from '../host/Reference';
import { Traffic } from '../host/Traffic';
import type { Settings } from '../settings';
import { until } from '../until';

/** What the stages of one check share. */
export class Run {
  readonly origin: string;
  traffic: Traffic;

  constructor(
    /** The first page. */
    readonly url: string,
    readonly base: string,
    readonly settings: Settings,
    /** The host that the browser talks to. */
    readonly host: Host,
    /** What the release under test holds. */
    readonly reference: Reference,
    readonly browser: Chromium,
  ) {
    this.origin = new URL(url).origin;
    this.traffic = new Traffic(host);
  }

  async newVisitor(): Promise<Visitor> {
    const { origin, settings, browser } = this;
    const options = { origin, timeoutMs: settings.timeoutMs, signal: browser.signal };
    return Visitor.arrive(await browser.newContext(), options);
  }

  /** Counts the host's traffic from zero. */
  meter(): void {
    this.traffic = new Traffic(this.host);
  }

  until(condition: () => boolean | Promise<boolean>, ms: number): Promise<boolean> {
    return until(condition, ms, this.browser.signal);
  }

  quiet(): Promise<void> {
    return this.traffic.quiet(this.settings.timeoutMs, this.browser.signal);
  }

  /** Waits until no worker is in one of these states, for as long as downloads make progress. */
  async waitOut(visitor: Visitor, ...states: Parameters<Visitor['workersThatAre']>): Promise<void> {
    const { timeoutMs } = this.settings;
    const start = Date.now();
    const hasStalled = (): boolean => Math.min(this.traffic.idleMs, Date.now() - start) > timeoutMs;
    // Chromium tells of no further state for a worker whose script it could not get.
    const isLost = ({ status, scriptURL }: WorkerVersion): boolean =>
      status === 'new' && this.traffic.badScripts.some(({ path }) => scriptURL.endsWith(path));
    const isDone = (): boolean => visitor.workersThatAre(...states).every(isLost);
    await this.until(() => isDone() || hasStalled(), 20 * timeoutMs);
  }

  /** The visitor closes the site. A waiting worker takes over, and background downloads end. */
  async rest(visitor: Visitor): Promise<void> {
    await visitor.closeTabs();
    await this.waitOut(visitor, 'installing', 'installed', 'activating');
    await this.quiet();
  }

  async offline<Result>(visitor: Visitor, work: () => Promise<Result>): Promise<Result> {
    await this.rest(visitor);
    await this.host.goOffline();
    await visitor.forgetTheTransient();
    visitor.offline = true;
    const result = await work();
    visitor.offline = false;
    await this.host.goOnline();
    this.meter();
    return result;
  }
}
