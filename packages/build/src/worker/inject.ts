import { decode, encode } from '@jridgewell/sourcemap-codec';
import { BuildError } from '../BuildError';
import type { Release } from '../release/planRelease';
import { manifestText, toJSONLine } from './manifestText';

export const DEFAULT_INJECTION_POINT = 'self.__WB_MANIFEST';

const GROUPS_POINT = 'self.__SWITCHYARD_GROUPS';

export interface Injection {
  code: string;
  /** Gives the text of a source map of the old code, moved to fit the new. */
  fitMap(map: string): string;
}

const linesOf = (text: string): string[] => text.split(/\r\n|[\n\r\u2028\u2029]/);

interface Edit {
  line: number;
  start: number;
  end: number;
  growth: number;
}

function shift(text: string, { line, start, end, growth }: Edit): string {
  const map = JSON.parse(text) as { mappings: string };
  const lines = decode(map.mappings);
  const segments = lines[line];
  if (!segments) return text;
  const later = segments.filter(([column]) => column >= end);
  lines[line] = [...segments.filter(([column]) => column <= start), ...later];
  for (const segment of later) segment[0] += growth;
  return JSON.stringify({ ...map, mappings: encode(lines) });
}

/** Puts `replacement`, which is one line, in place of the one `point` in `code`, from the file `name`. */
export function inject(code: string, point: string, replacement: string, name: string): Injection {
  const parts = code.split(point);
  const [before, after] = parts as [string, ...string[]];
  if (after === undefined) {
    throw new BuildError(
      `${name} has no ${point}. Write precacheAndRoute(${point}) in the worker, with no space or cast inside that name, or set injectionPoint to the text that it has.`,
    );
  }
  if (parts.length > 2) {
    throw new BuildError(
      `${name} has ${point} ${parts.length - 1} times, counting any in comments, and must have it once. To use the list twice, write const manifest = ${point}.`,
    );
  }
  const lines = linesOf(before);
  const start = lines.at(-1)!.length;
  const edit = {
    line: lines.length - 1,
    start,
    end: start + point.length,
    growth: replacement.length - point.length,
  };
  return {
    code: before + replacement + after,
    fitMap: (map) => shift(map, edit),
  };
}

/**
 * Puts a release into the user's own worker: its entries in place of `point`, and its groups in their
 * own place. `asName` turns each into a variable, for code that is inside a string.
 */
export function injectRelease(
  code: string,
  point: string,
  { entries, groups }: Release,
  name: string,
  asName: (value: string, variable: string) => string = (value: string): string => value,
): Injection {
  const first = inject(code, point, asName(manifestText(entries), '__precacheManifest'), name);
  if (!groups) return first;
  if (!code.includes(GROUPS_POINT)) {
    throw new BuildError(
      `${name} has no ${GROUPS_POINT}, so the files that the budget or the groups leave out would never be stored. Import useGroups from @switchyard/precaching, and call useGroups(${GROUPS_POINT}) after precacheAndRoute.`,
    );
  }
  const second = inject(
    first.code,
    GROUPS_POINT,
    asName(toJSONLine(groups), '__precacheGroups'),
    name,
  );
  return { code: second.code, fitMap: (map) => second.fitMap(first.fitMap(map)) };
}

/** Whether a worker is meant to get a manifest. One that misspells the place is, and `inject` says so. */
export const wantsManifest = (code: string, injectionPoint: string | undefined): boolean =>
  injectionPoint !== undefined || /__[A-Z]+_MANIFEST|__precacheManifest/i.test(code);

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
