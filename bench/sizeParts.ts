import { gzipped } from './minify';
import { twoRoutes } from './workers';

const parts = {
  'Whole responses only, and endless bodies': /\/(rules|body|watchdog)$/,
  'Shared fetches and the deadline': /\/(share|send)$/,
  'Ordered writes, and reads that wait for them': /\/(commit|slots)$/,
  'One user per entry': /\/owner$/,
  'Room on a full quota': /\/(quota|cacheClaims)$/,
  'Safe matchers, preload and failures': /\/(tryMatch|unroutedPreload|respond)$/,
};

/** Bundles the sources with some modules left out. Their call sites stay, so savings are a lower bound. */
function without(pattern) {
  const leaveOut = ({ path }) => (pattern?.test(path) ? { path: 'x', external: true } : undefined);
  return gzipped(twoRoutes(false).Switchyard, {
    format: 'esm',
    conditions: ['switchyard-source'],
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    define: { __DEV__: 'false' },
    plugins: [
      { name: 'leave-out', setup: (build) => build.onResolve({ filter: /^\./ }, leaveOut) },
    ],
  });
}

/** The gzipped bytes that each guarantee's modules add to the two-route worker. */
export async function sizeParts() {
  const whole = await without();
  const rows = [];
  for (const [name, pattern] of Object.entries(parts))
    rows.push([name, whole - (await without(pattern))]);
  const all = new RegExp(
    Object.values(parts)
      .map(({ source }) => source)
      .join('|'),
  );
  return [...rows, ['What is left without all of these', await without(all)]];
}
