import type { CDPSession, Protocol } from 'puppeteer-core';
import { digestOf } from '../host/Reference';

/** A request that a page made to its own origin. */
export interface PageRequest {
  url: string;
  method: string;
  /** Whether it is the tab's navigation. */
  isPage: boolean;
  /** Whether the page shows the same without it, as with a prefetch or a beacon. */
  isOptional: boolean;
  /** Tells the documents of one tab apart. */
  loader: string;
  type?: string;
  /** The network error, or the status of 400 and above. */
  failure?: string;
  digest?: string;
}

/** These may stay open for as long as the page does. */
const endless = ['EventSource', 'Media', 'Ping'];
/** A path that one page asks for more often than this is being polled. */
const POLLED = 3;
/** The browser never finishes a response whose body the page does not read. */
const UNREAD_MS = 500;
/** A script's request that has no answer after this long is taken for a long poll. */
const LONG_POLL_MS = 5000;

function isOptional({ type = 'Other', request }: Protocol.Network.RequestWillBeSentEvent): boolean {
  return (
    ['Prefetch', 'Ping', 'CSPViolationReport', 'Manifest', 'EventSource'].includes(type) ||
    // The browser's own request for the tab's icon.
    (type === 'Other' && /icon|\.(ico|png|svg)(\?|$)/.test(request.url)) ||
    request.method === 'HEAD' ||
    // Next.js names its prefetches in headers of its own, and in an export by their files.
    /\/__next\.[^/]*\.txt(\?|$)/.test(request.url) ||
    Object.entries(request.headers).some(([name, value]) =>
      /prefetch/i.test(/purpose$/i.test(name) ? value : name),
    )
  );
}

/** Records a tab's requests to the site, as the page sees them: after the worker has had its say. */
export class Requests {
  seen: PageRequest[] = [];
  /** Whether to take a digest of each response, and not only of pages. */
  readsBodies = false;
  readonly otherOrigins = new Set<string>();
  private readonly byId = new Map<string, PageRequest>();
  /** For each request in flight, when to stop waiting for it. */
  private readonly awaited = new Map<string, number>();
  private lastActivity = 0;

  constructor(session: CDPSession, mainFrame: string, origin: string) {
    session.on('Network.requestWillBeSent', (event) => {
      const { requestId, request, loaderId, type = '', frameId } = event;
      const url = new URL(URL.canParse(request.url) ? request.url : 'about:blank');
      if (!url.href.startsWith(`${origin}/`)) {
        if (url.protocol.startsWith('http')) this.otherOrigins.add(url.origin);
        return;
      }
      // A redirect keeps its request's id. What counts is the URL that the page asked for.
      if (this.byId.has(requestId)) return;
      const isPage = type === 'Document' && frameId === mainFrame;
      const { href, pathname } = url;
      const repeats = this.seen.filter((each) => new URL(each.url).pathname === pathname).length;
      const { method } = request;
      const seen = { url: href, method, isPage, isOptional: isOptional(event), loader: loaderId };
      this.seen.push(seen);
      this.byId.set(requestId, seen);
      // A web worker's script has no loader, and its end is told to that worker alone.
      if (!isPage && (!loaderId || endless.includes(type) || repeats >= POLLED)) return;
      const mayPoll = type === 'Fetch' || type === 'XHR';
      this.awaited.set(requestId, mayPoll ? Date.now() + LONG_POLL_MS : Infinity);
      this.lastActivity = Date.now();
    });
    session.on('Network.responseReceived', ({ requestId, response, type }) => {
      const request = this.byId.get(requestId);
      if (!request) return;
      request.type = response.mimeType;
      if (response.status >= 400) request.failure = `status ${response.status}`;
      if (type === 'Fetch' && this.awaited.has(requestId)) {
        this.awaited.set(requestId, Date.now() + UNREAD_MS);
      }
    });
    session.on('Network.loadingFailed', ({ requestId, errorText, canceled }) => {
      const request = this.byId.get(requestId);
      // A router aborts what it no longer needs, and so does leaving a page.
      if (request && !canceled && errorText !== 'net::ERR_ABORTED') request.failure ??= errorText;
      this.finish(requestId);
    });
    session.on('Network.loadingFinished', ({ requestId }) => {
      void this.takeDigest(session, requestId).then(() => this.finish(requestId));
    });
  }

  /** How long no request has been in flight. */
  get quietMs(): number {
    const now = Date.now();
    return [...this.awaited.values()].some((limit) => limit > now) ? 0 : now - this.lastActivity;
  }

  reset(): void {
    this.seen = [];
    this.byId.clear();
    this.awaited.clear();
    this.lastActivity = Date.now();
  }

  /** A new document has replaced the last one, whose requests will never end. */
  committed(loader: string): void {
    for (const id of this.awaited.keys()) {
      if (this.byId.get(id)?.loader !== loader) this.awaited.delete(id);
    }
    this.lastActivity = Date.now();
  }

  private finish(requestId: string): void {
    if (this.awaited.delete(requestId)) this.lastActivity = Date.now();
  }

  private async takeDigest(session: CDPSession, requestId: string): Promise<void> {
    const request = this.byId.get(requestId);
    if (request?.method !== 'GET' || request.failure) return;
    if (!this.readsBodies && !request.isPage) return;
    try {
      const { body, base64Encoded } = await session.send('Network.getResponseBody', { requestId });
      request.digest = digestOf(Buffer.from(body, base64Encoded ? 'base64' : 'utf8'));
    } catch {
      // The browser keeps no body for a prefetch, or for a page that has been left.
    }
  }
}
