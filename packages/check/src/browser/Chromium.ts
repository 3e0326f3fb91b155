import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import puppeteer, { type Browser, type BrowserContext } from 'puppeteer-core';
import { CheckError, messageOf } from '../CheckError';
import { within } from '../until';
import { Blocker } from './Blocker';

const disabledFeatures = [
  // A page that is kept for the Back button would still hold its worker.
  'BackForwardCache',
  // These ask servers of the browser's maker, or try a page's URL under another scheme.
  'AutofillServerCommunication',
  'HttpsUpgrades',
  // This one requests pages that the worker then answers, which would count as downloads.
  'ServiceWorkerAutoPreload',
  // A spare process is started for every tab, and the site's pages never use it.
  'SpareRendererForSitePerProcess',
  // The browser's own toolbar and address bar are pages too, and slow to start.
  'InitialWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI',
];

/** Without this rule, requests to other ports of this machine would bypass the proxy. */
const NO_BYPASS = '<-loopback>';

/** A browser that can reach one origin, and that leaves no process or profile behind. */
export class Chromium {
  private browser: Promise<Browser> | undefined;
  private folder: string | undefined;
  private closing: Promise<void> | undefined;
  private proxy = '';
  private readonly siteBlocker = new Blocker();
  /** Takes what the browser asks for on its own account, which the report must not list. */
  private readonly browserBlocker = new Blocker();
  private readonly killer = new AbortController();
  private readonly stopped = new AbortController();
  /** Aborted once the browser has gone. */
  readonly signal = this.stopped.signal;
  readonly blockedOrigins = this.siteBlocker.origins;

  /** The browser finds `site` at the local `port`, so a server's own URLs keep their origin. */
  constructor(
    private readonly site: URL,
    private readonly port: number,
  ) {}

  async launch(executablePath: string, handleSIGINT: boolean): Promise<void> {
    this.proxy = await this.siteBlocker.start();
    const browserProxy = await this.browserBlocker.start();
    const folder = mkdtempSync(join(tmpdir(), 'switchyard-check-'));
    this.folder = folder;
    process.on('exit', this.destroy);
    this.browser = puppeteer.launch({
      executablePath,
      userDataDir: join(folder, 'profile'),
      env: {
        ...process.env,
        BREAKPAD_DUMP_LOCATION: folder,
        // Chromium puts a socket in this folder, and a socket's path has to be short.
        ...(folder.length < 55 && { TMPDIR: folder }),
      },
      // The browser ends when the pipe does, even if this process is killed.
      pipe: true,
      timeout: 120_000,
      signal: this.killer.signal,
      handleSIGINT,
      handleSIGTERM: false,
      handleSIGHUP: false,
      networkEnabled: false,
      waitForInitialPage: false,
      defaultViewport: { width: 1280, height: 800 },
      args: [
        `--proxy-server=${browserProxy}`,
        `--proxy-bypass-list=${NO_BYPASS}`,
        `--host-resolver-rules=MAP ${this.address} 127.0.0.1:${this.port}`,
        '--webrtc-ip-handling-policy=disable_non_proxied_udp',
        '--disable-quic',
        '--disable-component-update',
        '--disable-gpu',
        // Nobody sees the windows, so drawing and animating their tab strips is wasted.
        '--kiosk',
        '--animation-duration-scale=0',
        `--disable-features=${disabledFeatures.join()}`,
        // Chromium refuses to start its sandbox as root.
        ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      ],
    });
    try {
      (await this.browser).once('disconnected', () => {
        this.stopped.abort(
          new CheckError(
            'The browser closed before the check was done. It may have run out of memory. Run the check again, with a lower --max-pages if that helps.',
          ),
        );
      });
    } catch (error) {
      throw new CheckError(
        `The browser at ${executablePath} did not start. Set CHROMIUM_BIN to a Chrome, Chromium or Edge that runs here.\n${messageOf(error)}`,
      );
    }
  }

  /** A context has its own storage, workers and HTTP cache. */
  async newContext(): Promise<BrowserContext> {
    return (await this.browser!).createBrowserContext({
      proxyServer: this.proxy,
      proxyBypassList: [NO_BYPASS, this.address],
      downloadBehavior: { policy: 'deny' },
    });
  }

  close(): Promise<void> {
    this.closing ??= this.shutDown();
    return this.closing;
  }

  private async shutDown(): Promise<void> {
    // A browser that did not start, or does not close, is killed below.
    await within(5000, Promise.allSettled([this.browser?.then((browser) => browser.close())]));
    this.destroy();
    process.off('exit', this.destroy);
    this.siteBlocker.close();
    this.browserBlocker.close();
  }

  private get address(): string {
    return `${this.site.hostname}:${this.site.port || 80}`;
  }

  private readonly destroy = (): void => {
    this.killer.abort();
    if (this.folder) rmSync(this.folder, { recursive: true, force: true, maxRetries: 10 });
  };
}
