export type LogLevel = 'debug' | 'log' | 'warn' | 'error' | 'silent';

type Method = Exclude<LogLevel, 'silent'>;
type Line = [method: Method, values: unknown[]];

export interface LogWriter {
  debug(...values: unknown[]): void;
  log(...values: unknown[]): void;
  warn(...values: unknown[]): void;
  error(...values: unknown[]): void;
}

export interface Logger extends LogWriter {
  /** Drops lines below this level. The default is `debug`. */
  setLevel(level: LogLevel): void;
  /** Writes to the group that is open for this event, or straight to the console without one. */
  for(event: object): LogWriter;
  /** Holds the event's lines until `until` settles, so that concurrent requests do not interleave. */
  group(event: object, title: string, until: Promise<unknown>): void;
}

declare global {
  interface WorkerGlobalScope {
    __WB_DISABLE_DEV_LOGS: boolean;
  }
}

const levels: LogLevel[] = ['debug', 'log', 'warn', 'error', 'silent'];

// Always the console's first argument, so that a `%` in a URL is never read as a format.
const label = '[switchyard]';

function createLogger(): Logger {
  const groups = new WeakMap<object, Line[]>();
  let threshold: LogLevel = 'debug';

  const shows = (level: Method): boolean =>
    !(globalThis as { __WB_DISABLE_DEV_LOGS?: boolean }).__WB_DISABLE_DEV_LOGS &&
    levels.indexOf(level) >= levels.indexOf(threshold);

  const print = ([method, values]: Line): void => console[method](label, ...values);

  const writer = (event?: object): LogWriter => {
    const write =
      (method: Method) =>
      (...values: unknown[]): void => {
        if (!shows(method)) return;
        // A collapsed group would hide trouble, and a hung request would hold it back.
        const group = event && (method === 'debug' || method === 'log') && groups.get(event);
        if (group) group.push([method, values]);
        else print([method, values]);
      };
    return { debug: write('debug'), log: write('log'), warn: write('warn'), error: write('error') };
  };

  return {
    ...writer(),
    for: writer,
    setLevel(level) {
      threshold = level;
    },
    group(event, title, until) {
      if (groups.has(event)) return;
      const lines: Line[] = [];
      const flush = (): void => {
        groups.delete(event);
        if (lines.length === 0) return;
        console.groupCollapsed(label, title);
        lines.forEach(print);
        console.groupEnd();
      };
      groups.set(event, lines);
      until.then(flush, flush);
    },
  };
}

function createSilentLogger(): Logger {
  const ignore = (): void => {};
  const writer: LogWriter = { debug: ignore, log: ignore, warn: ignore, error: ignore };
  return { ...writer, for: () => writer, setLevel: ignore, group: ignore };
}

/** Writes in the development build only. `self.__WB_DISABLE_DEV_LOGS = true` silences it too. */
export const logger: Logger = __DEV__
  ? /* @__PURE__ */ createLogger()
  : /* @__PURE__ */ createSilentLogger();
