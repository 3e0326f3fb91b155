import { readFileSync } from 'node:fs';
import { gzipped } from './minify';
import { twoRoutes } from './workers';

const withoutMethods = (names) => (source) =>
  source.replace(new RegExp(`^  (${names})[(<][^]*?^  }\\n`, 'gm'), '');

/** Each trial leaves `modules` out, keeping their call sites, or makes an `edit` to every source. */
const trials = {
  'Without the whole gate to storage and the network': { modules: /\/(storage|network)\// },
  'Without its checks for whole, acceptable responses': { modules: /\/(rules|receive|watchdog)$/ },
  'Without its shared fetches and deadline': { modules: /\/(share|send)$/ },
  'Without its ordered writes': { modules: /\/(commit|slots)$/ },
  'Without its one user per entry': { modules: /\/owner$/ },
  'Without any check of arguments and options': {
    edit: (source) => source.replace(/^( +)assert\(\n[^]*?^\1\);|assertOptions\(options\);/gm, ''),
  },
  'Without the router methods that this worker does not call': {
    edit: withoutMethods('registerRoutes|unregisterRoute|setDefaultHandler|setCatchHandler'),
  },
  'Without leaving event streams to the browser': { edit: withoutMethods('declines') },
  'With internal property names shortened': {
    mangleProps:
      /^(epoch|identity|ticket|sent|joined|release|strategy|line|hold|written|varying|used|reset|stop|describedMatch)$/,
  },
};

function sizeOf({ modules, edit = (source) => source, mangleProps }) {
  const setup = (build) => {
    build.onResolve({ filter: /^\./ }, ({ path }) =>
      modules?.test(path) ? { path: 'x', external: true } : undefined,
    );
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: edit(readFileSync(path, 'utf8')),
    }));
  };
  return gzipped(twoRoutes(false).Switchyard, {
    format: 'esm',
    conditions: ['switchyard-source'],
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    define: { __DEV__: 'false' },
    mangleProps,
    plugins: [{ name: 'trial', setup }],
  });
}

/** The gzipped bytes that each trial takes off the two-route worker. */
export async function sizeParts() {
  const whole = await sizeOf({});
  const rows = [];
  for (const [name, trial] of Object.entries(trials)) {
    const saved = whole - (await sizeOf(trial));
    if (saved <= 0) throw new Error(`"${name}" no longer fits the sources.`);
    rows.push([name, saved]);
  }
  return rows;
}
