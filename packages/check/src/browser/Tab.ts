import type { CDPSession, Page } from 'puppeteer-core';
import type { Step } from '../types';
import { until, within } from '../until';
import { preparePage, readPage, whenIdle, type View } from './inPage';
import { Requests, type PageRequest } from './Requests';

/** What happened in one load or click. */
export interface Visit {
  /** Why the page did not open. */
  failure: string | undefined;
  /** Whether there was no link to click, because the page that should have it did not. */
  skipped: boolean;
  /** The document that the visit ended in, if it loaded one. A client router does not. */
  loader: string | undefined;
  view: View;
  requests: PageRequest[];
  errors: { message: string; loader: string | undefined }[];
}

/** What a Switchyard worker tells its pages when an install fails. */
export interface PrecacheFailure {
  url: string;
  reason: string;
}

export interface TabOptions {
  origin: string;
  timeoutMs: number;
  /** Aborted once the browser has gone. */
  signal: AbortSignal;
}

const BINDING = '__switchyardCheck';
/** A page has settled once it has asked for nothing for this long. */
const QUIET_MS = 120;
/** How long to wait for a page that never settles. */
const SETTLE_MS = 15_000;
/** How long a page may take to react while it asks for nothing, as during a transition. */
const PATIENCE_MS = 2000;

const blank: View = { url: '', title: '', heading: '', text: '', links: [] };

export class Tab {
  readonly precacheFailures: PrecacheFailure[] = [];
  /** The URLs of files that a Switchyard worker has accepted, though they differ from its build. */
  readonly mismatches: string[] = [];
  private errors: Visit['errors'] = [];
  private loader: string | undefined;
  private navigations = 0;
  private showsErrorPage = false;

  private constructor(
    private readonly page: Page,
    private readonly session: CDPSession,
    readonly requests: Requests,
    private readonly options: TabOptions,
  ) {}

  static async attach(page: Page, options: TabOptions, offline: boolean): Promise<Tab> {
    const session = await page.createCDPSession();
    const mainFrame = (await session.send('Page.getFrameTree')).frameTree.frame.id;
    const tab = new Tab(page, session, new Requests(session, mainFrame, options.origin), options);
    tab.listen(mainFrame);
    await Promise.all([
      session.send('Page.enable'),
      session.send('Network.enable'),
      session.send('Runtime.enable'),
      session.send('Runtime.addBinding', { name: BINDING }),
      session.send('Emulation.setFocusEmulationEnabled', { enabled: true }),
      page.evaluateOnNewDocument(preparePage, BINDING),
    ]);
    if (offline) {
      // This sets `navigator.onLine` and nothing else. Older browsers lack it, and stay "online".
      const state = { offline, latency: 0, downloadThroughput: -1, uploadThroughput: -1 };
      await Promise.allSettled([session.send('Network.overrideNetworkState', state)]);
    }
    return tab;
  }

  /** The script errors since the last load or click began. */
  get errorMessages(): string[] {
    return this.errors.map(({ message }) => message);
  }

  /** Loads or clicks. With `isExpected`, a page that shows something else gets time to catch up. */
  async visit({ url, from }: Step, isExpected?: (view: View) => boolean): Promise<Visit> {
    const visit = await (from === undefined ? this.load(url) : this.click(url, from));
    if (!isExpected || visit.failure || visit.skipped || isExpected(visit.view)) return visit;
    await this.until(async () => isExpected(await this.view()), PATIENCE_MS);
    return this.outcome();
  }

  /** Records the requests that a function makes in the page. */
  async record(work: (urls: string[]) => Promise<void>, urls: string[]): Promise<PageRequest[]> {
    this.requests.reset();
    await this.run(work, urls);
    await this.settle();
    return this.requests.seen;
  }

  /** Gives `undefined` if the page goes away meanwhile, or hangs. */
  async run<Args extends unknown[], Result>(
    work: (...args: Args) => Result,
    ...args: Args
  ): Promise<Awaited<Result> | undefined> {
    const expression = `(${work.toString()})(...${JSON.stringify(args)})`;
    const evaluation = this.session
      .send('Runtime.evaluate', { expression, awaitPromise: true, returnByValue: true })
      .then(
        ({ result, exceptionDetails }) => (exceptionDetails ? undefined : result.value),
        () => undefined,
      );
    const value = await within(this.options.timeoutMs, evaluation);
    this.options.signal.throwIfAborted();
    return value;
  }

  close(): Promise<void> {
    return this.page.close();
  }

  private listen(mainFrame: string): void {
    const { session } = this;
    session.on('Page.frameNavigated', ({ frame }) => {
      if (frame.id !== mainFrame) return;
      this.navigations++;
      this.loader = frame.loaderId;
      this.showsErrorPage = frame.unreachableUrl !== undefined;
      this.requests.committed(frame.loaderId);
    });
    session.on('Page.navigatedWithinDocument', ({ frameId }) => {
      if (frameId === mainFrame) this.navigations++;
    });
    session.on('Runtime.exceptionThrown', ({ exceptionDetails: { exception, text } }) => {
      const message = String(exception?.description ?? exception?.value ?? text).split('\n')[0]!;
      this.errors.push({ message, loader: this.loader });
    });
    session.on('Runtime.bindingCalled', ({ payload }) => {
      const [, url] = /"url":"([^"]*)"/.exec(payload) ?? [];
      const [, reason] = /"reason":"([^"]*)"/.exec(payload) ?? [];
      if (!url || !URL.canParse(url)) return;
      if (reason) this.precacheFailures.push({ url, reason });
      else this.mismatches.push(url);
    });
    this.page.on('dialog', (dialog) => {
      // The dialog may have gone with its page.
      void Promise.allSettled([
        dialog.type() === 'beforeunload' ? dialog.accept() : dialog.dismiss(),
      ]);
    });
  }

  private begin(): void {
    this.requests.reset();
    this.errors = [];
    this.loader = undefined;
  }

  private async load(url: string): Promise<Visit> {
    // A change of the fragment alone would load nothing.
    if (url.includes('#')) await this.page.goto('about:blank');
    this.begin();
    const { timeoutMs } = this.options;
    const started = await within(timeoutMs, this.session.send('Page.navigate', { url }));
    if (!started) {
      await Promise.allSettled([this.session.send('Page.stopLoading')]);
      return { ...this.nothing(), failure: `no answer in ${timeoutMs / 1000} s` };
    }
    if (started.errorText !== 'net::ERR_ABORTED') {
      await this.until(() => this.loader !== undefined, timeoutMs);
    }
    await this.settle();
    const visit = await this.outcome();
    // The page that the tab showed before may have had a last word.
    const first = visit.requests.findIndex(({ isPage }) => isPage);
    const loaders = new Set(visit.requests.filter(({ isPage }) => isPage).map((r) => r.loader));
    return {
      ...visit,
      failure: visit.failure ?? started.errorText,
      requests: visit.requests.filter(
        ({ loader }, index) => index >= first && (loader === '' || loaders.has(loader)),
      ),
      errors: visit.errors.filter(({ loader }) => loader !== undefined),
    };
  }

  private async click(url: string, from: string): Promise<Visit> {
    const hasLink = async (): Promise<boolean> =>
      (await this.view()).links.some((link) => link.clickable && link.url === url);
    const source = await this.load(from);
    if (source.failure || !(await this.until(hasLink, PATIENCE_MS))) {
      return { ...this.nothing(), skipped: true };
    }
    this.begin();
    const before = this.navigations;
    const left = await this.run(readPage, url);
    await this.until(
      () => this.navigations > before || this.requests.quietMs > PATIENCE_MS,
      this.options.timeoutMs,
    );
    // A router may change the URL first, and the content only after a transition.
    const hasChanged = async (): Promise<boolean> =>
      this.loader !== undefined || (await this.view()).text !== left?.text;
    if (this.navigations > before) await this.until(hasChanged, PATIENCE_MS);
    await this.settle();
    const visit = await this.outcome();
    return this.navigations > before ? visit : { ...visit, failure: 'the click led nowhere' };
  }

  private async settle(): Promise<void> {
    const isQuiet = (): boolean => this.requests.quietMs > QUIET_MS;
    await this.until(
      async () => isQuiet() && (await this.run(whenIdle)) === true && isQuiet(),
      SETTLE_MS,
    );
  }

  private async view(): Promise<View> {
    return (await this.run(readPage)) ?? blank;
  }

  private nothing(): Visit {
    const { loader } = this;
    return { failure: undefined, skipped: false, loader, view: blank, requests: [], errors: [] };
  }

  private async outcome(): Promise<Visit> {
    const view = await this.view();
    const requests = [...this.requests.seen];
    const failure =
      requests.findLast(({ isPage }) => isPage)?.failure ??
      (this.showsErrorPage ? 'the browser shows its error page' : undefined);
    return { ...this.nothing(), failure, view, requests, errors: [...this.errors] };
  }

  private until(condition: () => boolean | Promise<boolean>, ms: number): Promise<boolean> {
    return until(condition, ms, this.options.signal);
  }
}
