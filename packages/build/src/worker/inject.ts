import { decode, encode } from '@jridgewell/sourcemap-codec';
import { BuildError } from '../BuildError';

export const DEFAULT_INJECTION_POINT = 'self.__WB_MANIFEST';

export interface Injection {
  code: string;
  /** Gives the text of a source map of the old code, moved to fit the new. */
  fitMap(map: string): string;
}

const linesOf = (text: string): string[] => text.split(/\r\n|[\n\r\u2028\u2029]/);

function shift(text: string, line: number, column: number, by: number): string {
  const map = JSON.parse(text) as { mappings: string };
  const lines = decode(map.mappings);
  for (const segment of lines[line] ?? []) {
    if (segment[0] > column) segment[0] += by;
  }
  return JSON.stringify({ ...map, mappings: encode(lines) });
}

/** Puts `replacement`, which is one line, in place of the one `point` in `code`, from the file `name`. */
export function inject(code: string, point: string, replacement: string, name: string): Injection {
  const [before, after, ...more] = code.split(point) as [string, ...string[]];
  if (after === undefined) {
    throw new BuildError(
      `${name} has no ${point}. Write precacheAndRoute(${point}) in the worker, with no space or cast inside that name, or set injectionPoint to the text that it has.`,
    );
  }
  if (more.length > 0) {
    throw new BuildError(
      `${name} has ${point} ${more.length + 2} times, counting any in comments, and must have it once. To use the list twice, write const manifest = ${point}.`,
    );
  }
  const lines = linesOf(before);
  const growth = replacement.length - point.length;
  return {
    code: before + replacement + after,
    fitMap: (map) => shift(map, lines.length - 1, lines.at(-1)!.length, growth),
  };
}

/** The URL in a script's last source map comment. */
export const sourceMapURL = (code: string): string | undefined =>
  [...code.matchAll(/\/[/*][#@] sourceMappingURL=([^\s'"`*]+)/g)].at(-1)?.[1];

/** Each Workbox module leaves its name on `self`, which survives any minifier. */
export const workboxWarnings = (code: string, name: string): string[] =>
  /["'`]workbox:core:\d/.test(code)
    ? [
        `${name} still holds Workbox. Add the resolveWorkbox plugin of @switchyard/build to the bundler, or change the worker's imports.`,
      ]
    : [];
