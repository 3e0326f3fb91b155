import { until } from '../until';
import type { Hit, Host } from './Host';

/** A path that is asked for more often than this is being polled, and will never fall quiet. */
const POLLED = 5;
/** An answer that has not begun after this long is taken for a long poll. */
const LONG_POLL_MS = 3000;

/** What a host is asked from now on, until the next `Traffic` takes over. */
export class Traffic {
  readonly hits: Hit[] = [];
  private readonly downloads: Hit[] = [];
  private readonly start = Date.now();

  constructor(host: Host) {
    const counts = new Map<string, number>();
    host.onHit = (hit) => {
      const path = hit.path.split('?')[0]!;
      counts.set(path, (counts.get(path) ?? 0) + 1);
      this.hits.push(hit);
      if (counts.get(path)! <= POLLED) this.downloads.push(hit);
    };
  }

  get bytes(): number {
    return this.hits.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** Answers to a request for a worker's script that no browser would run. */
  get badScripts(): Hit[] {
    const isScript = ({ status, type = '' }: Hit): boolean =>
      status === undefined || status === 304 || (status === 200 && /(java|ecma)script/.test(type));
    return this.hits.filter((hit) => hit.isWorkerScript && !isScript(hit));
  }

  /** How long ago a download last made progress. */
  get idleMs(): number {
    const latest = this.downloads
      .filter(({ type }) => !type?.includes('event-stream'))
      .reduce((most, { time }) => Math.max(most, time), this.start);
    return Date.now() - latest;
  }

  /** Waits for what a worker downloads in the background. */
  async quiet(limitMs: number, signal: AbortSignal): Promise<void> {
    const start = Date.now();
    const isAwaited = ({ status, time }: Hit): boolean =>
      status === undefined && Date.now() - time < LONG_POLL_MS;
    await until(
      () => Math.min(this.idleMs, Date.now() - start) > 500 && !this.downloads.some(isAwaited),
      limitMs,
      signal,
    );
  }
}
