import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

/**
 * A proxy that forwards nothing. The browser sends it every request that is not for the site, so
 * it also stops those of workers, which the debugging protocol does not reliably intercept.
 */
export class Blocker {
  readonly origins = new Set<string>();
  private readonly server = createServer((request) => {
    this.note(request.url!);
    request.socket.destroy();
  }).on('connect', (request, socket) => {
    // A tunnel hides its scheme. It is for HTTPS, or for a WebSocket.
    this.note(`https://${request.url}`);
    socket.destroy();
  });

  /** Gives the proxy's address. */
  async start(): Promise<string> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private note(url: string): void {
    if (URL.canParse(url)) this.origins.add(new URL(url).origin);
  }
}
