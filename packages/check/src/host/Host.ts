import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { CheckError, messageOf } from '../CheckError';
import type { ServedSite, ServeOptions } from '../types';
import { until } from '../until';
import { pathOf } from '../urls';
import { folderSource } from './folder';
import { forwardSource, localURL } from './forward';
import type { Source } from './Source';

/** A request that reached the host, and its answer. */
export interface Hit {
  path: string;
  referrer: string | undefined;
  isWorkerScript: boolean;
  /** Absent until the answer starts, and 0 if the server gave none. */
  status?: number;
  type?: string;
  location?: string | undefined;
  bytes: number;
  /** When it last made progress. */
  time: number;
}

export function toBase(base = '/'): string {
  if (/[?#\\]|:\/\/|(^|\/)\.\.(\/|$)/.test(base)) {
    throw new CheckError(`--base must be a path such as /app/, not "${base}".`);
  }
  return new URL(`/${base}/`.replace(/\/+/g, '/'), 'http://host').pathname;
}

/** Serves a site on a loopback port that can be closed and opened again. */
export class Host implements ServedSite {
  url = '';
  port = 0;
  /** Called with each request as it arrives. The hit is filled in as it is answered. */
  onHit: ((hit: Hit) => void) | undefined;
  private source!: Source;
  private readonly server = createServer((request, response) => {
    void this.answer(request, response);
  });

  private constructor(private readonly base: string) {}

  static async start(site: string, { base, port = 0 }: ServeOptions = {}): Promise<Host> {
    const host = new Host(toBase(base));
    await host.deploy(site);
    host.port = port;
    await host.goOnline();
    const given = localURL(site);
    const path = given && pathOf(given.href) !== '/' ? pathOf(given.href) : host.base;
    host.url = `http://127.0.0.1:${host.port}${path}`;
    return host;
  }

  async deploy(site: string): Promise<void> {
    if (typeof site !== 'string' || site === '') {
      throw new CheckError('Name the site: a folder such as dist, or a local URL.');
    }
    const url = localURL(site);
    this.source = await (url ? forwardSource(url) : folderSource(site, this.base));
  }

  async goOnline(): Promise<void> {
    if (this.server.listening) return;
    let failure: unknown;
    // While the port was closed, the system may have lent it to an outgoing connection.
    const opened = await until(async () => {
      try {
        await once(this.server.listen(this.port, '127.0.0.1'), 'listening');
        return true;
      } catch (error) {
        failure = error;
        return false;
      }
    }, 3000);
    if (!opened)
      throw new CheckError(
        `Could not open port ${this.port}: ${messageOf(failure)}. Stop the program that uses it, or choose another port.`,
      );
    this.port = (this.server.address() as AddressInfo).port;
  }

  async goOffline(): Promise<void> {
    if (!this.server.listening) return;
    const closed = once(this.server.close(), 'close');
    this.server.closeAllConnections();
    await closed;
  }

  close(): Promise<void> {
    return this.goOffline();
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const hit: Hit = {
      path: request.url!,
      referrer: request.headers.referer,
      isWorkerScript: request.headers['service-worker'] === 'script',
      bytes: 0,
      time: Date.now(),
    };
    this.onHit?.(hit);
    const left = new AbortController();
    response.on('close', () => left.abort());
    try {
      const { status, headers, body } = await this.source(request, left.signal);
      const type = String(headers['content-type'] ?? '');
      Object.assign(hit, { status, type, location: headers.location, time: Date.now() });
      response.writeHead(status, headers).flushHeaders();
      await pipeline(async function* () {
        for await (const chunk of body) {
          if (request.method !== 'HEAD') hit.bytes += chunk.length;
          hit.time = Date.now();
          yield chunk;
        }
      }, response);
    } catch {
      // The client left, or the server behind broke off. The browser must see that as it is.
      hit.status ??= 0;
      response.destroy();
    }
  }
}

/** Serves a folder as a static host would, or stands in front of a local URL. */
export async function serve(site: string, options?: ServeOptions): Promise<ServedSite> {
  const host = await Host.start(site, options);
  return {
    url: host.url,
    goOffline: () => host.goOffline(),
    goOnline: () => host.goOnline(),
    deploy: (next) => host.deploy(next),
    close: () => host.close(),
  };
}
