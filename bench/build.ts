import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { interleave } from './interleave';
import { figure, median } from './report';

export const buildColumns = ['Build', 'Switchyard', 'workbox-build', 'Result', 'Bar'];

/** A site of `count` scripts, a hundred to a folder. `fill` writes one. */
function makeSite(path, count, fill) {
  for (let n = 0; n < count; n++) {
    const file = join(path, `part-${Math.floor(n / 100)}`, `file-${n}.js`);
    fs.mkdirSync(dirname(file), { recursive: true });
    fill(file);
  }
  return path;
}

const random = (bytes) => (file) => fs.writeFileSync(file, randomBytes(bytes));

/** Takes no room on the disk, and is read like any other file. */
const sparse = (bytes) => (file) => {
  fs.writeFileSync(file, randomBytes(16));
  fs.truncateSync(file, bytes);
};

/** Runs `generateSW` as a whole process, from the root. Gives its time and its peak memory. */
function generate({ library = '@switchyard/build', site, count, options }) {
  const swDest = `${site}-out/sw.js`;
  fs.rmSync(dirname(swDest), { recursive: true, force: true });
  const script = `require('${library}')
    .generateSW(${JSON.stringify({ globDirectory: site, swDest, ...options })})
    .then(({ count }) => console.log(JSON.stringify([count, process.resourceUsage().maxRSS])))`;
  const start = performance.now();
  const output = execFileSync(process.execPath, ['--input-type=commonjs', '-e', script]);
  const ms = performance.now() - start;
  const [found, kB] = JSON.parse(output);
  if (found !== count) throw new Error(`${library} precached ${found} files, not ${count}.`);
  return { ms, mB: kB / 1000, swDest };
}

/** The folders of a package and of all that it needs on this platform. */
function installedFor(name, from, found = new Set()) {
  const folder = join(from, 'node_modules', name);
  if (!fs.existsSync(folder)) {
    return from === dirname(from) ? found : installedFor(name, dirname(from), found);
  }
  const real = fs.realpathSync(folder);
  if (found.has(real)) return found;
  found.add(real);
  const manifest = JSON.parse(fs.readFileSync(join(real, 'package.json')));
  for (const each of Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies })) {
    installedFor(each, real, found);
  }
  return found;
}

/** The bars of `@switchyard/build`, as the cells under `buildColumns`. */
export async function buildRows(rounds) {
  const root = fs.mkdtempSync(join(tmpdir(), 'switchyard-bench-'));
  const site = (name, count, fill) => ({ count, site: makeSite(join(root, name), count, fill) });
  const medians = async (runs) => {
    const samples = await interleave(runs, rounds, generate);
    const of = (name, key) => median(samples[name].map((sample) => sample[key]));
    return Object.keys(runs).map((name) => ({ ms: of(name, 'ms'), mB: of(name, 'mB') }));
  };
  try {
    const usual = site('usual', 300, random(26_667));
    const [ours, theirs] = await medians({ usual, peer: { ...usual, library: 'workbox-build' } });
    const [quarter, many, heavy] = await medians({
      quarter: site('quarter', 2_500, random(1_000)),
      many: site('many', 10_000, random(1_000)),
      heavy: site('heavy', 10_000, sparse(100_000)),
    });

    const one = site('one', 1, random(1));
    const inOneFile = {
      '@switchyard/build': { sourcemap: false, staticRouting: false },
      'workbox-build': { sourcemap: false, inlineWorkboxRuntime: true },
    };
    const libraries = Object.keys(inOneFile);
    const sizes = Object.entries(inOneFile).map(([library, options]) => {
      const code = fs.readFileSync(generate({ ...one, library, options }).swDest, 'utf8');
      return gzipSync(code.replace(/\[\{[^[]*file-0[^\]]*\]/, '[]'), { level: 9 }).length;
    });
    const packages = libraries.map((library) => installedFor(library, process.cwd()).size);

    return [
      ['300 files, 8 MB, ms', ours.ms, theirs.ms, ours.ms / theirs.ms, '0.2'],
      ['10,000 files, ms; to 2,500 files', many.ms, '', many.ms / quarter.ms, '4'],
      ['10,000 files of 100 kB, peak MB; to 1 kB', heavy.mB, '', heavy.mB / many.mB, 'about 1'],
      ['Packages installed', ...packages, packages[0], '30'],
      ['Worker, no manifest or static routing, gzipped bytes', ...sizes, sizes[0], ''],
    ].map((row) => row.map((cell) => (typeof cell === 'number' ? figure(cell) : cell)));
  } finally {
    fs.rmSync(root, { recursive: true });
  }
}
