import { createHash } from 'node:crypto';
import { pathOf } from '../urls';
import type { Host } from './Host';

export interface Answer {
  /** 0 if the server gave no answer. */
  status: number;
  type: string;
  /** Whether it redirects to another origin. */
  leaves: boolean;
  size: number;
  digest: string;
}

/** The browser hands over text without its byte order mark, so no digest includes one. */
export function digestOf(content: Buffer): string {
  const hasMark = content.subarray(0, 3).toString('hex') === 'efbbbf';
  return createHash('sha256')
    .update(content.subarray(hasMark ? 3 : 0))
    .digest('hex');
}

/** What a release's host answers when no browser or worker is in between. It is always online. */
export class Reference {
  private readonly answers = new Map<string, Promise<Answer>>();

  constructor(
    private readonly host: Host,
    private readonly timeoutMs: number,
  ) {}

  /** Only the URL's path and query are used. */
  answer(url: string): Promise<Answer> {
    const { pathname, search } = new URL(url);
    const path = pathname + search;
    if (!this.answers.has(path)) this.answers.set(path, this.ask(path));
    return this.answers.get(path)!;
  }

  /** A file's text, or nothing if the host does not give it. */
  text(url: string): Promise<string> {
    const signal = AbortSignal.timeout(this.timeoutMs);
    return fetch(new URL(this.host.url).origin + pathOf(url), { redirect: 'error', signal })
      .then((response) => response.text())
      .catch(() => '');
  }

  private async ask(path: string): Promise<Answer> {
    const none = { status: 0, type: '', leaves: false, size: 0, digest: '' };
    const { origin } = new URL(this.host.url);
    const signal = AbortSignal.timeout(this.timeoutMs);
    const headers = { accept: 'text/html,*/*', 'accept-encoding': 'identity' };
    try {
      let url = new URL(origin + path);
      for (let redirects = 0; redirects < 10; redirects++) {
        const response = await fetch(url, { redirect: 'manual', headers, signal });
        const { status } = response;
        const type = response.headers.get('content-type') ?? '';
        const location = status >= 300 && status < 400 && response.headers.get('location');
        if (!location && !type.includes('event-stream')) {
          const content = Buffer.from(await response.arrayBuffer());
          return { ...none, status, type, size: content.length, digest: digestOf(content) };
        }
        await response.body?.cancel();
        if (!location) return { ...none, status, type };
        url = new URL(location, url);
        if (url.origin !== origin) return { ...none, status, leaves: true };
      }
      return none;
    } catch {
      return none;
    }
  }
}
