import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';

const here = fileURLToPath(new URL('.', import.meta.url));
const command = join(here, '../packages/build/bin/switchyard.js');

/** Files that change with every release, so that an update has something to download. */
const PARTS = 12;

/** Pages that are stored only if the visitor saves them. */
const CHAPTERS = 8;

/** @param {number} number */
const chapter = (number) =>
  `<!doctype html><link rel="icon" href="data:,"><title>Handbook</title><h1>Chapter ${number}</h1>
  <p><a href="${(number % CHAPTERS) + 1}.html">The next chapter</a>, or <a href="/">home</a>.`;

/**
 * What any site's own build step does.
 * @param {string} folder
 * @param {number} release
 */
async function writeSite(folder, release) {
  const { metafile } = await build({
    entryPoints: [join(here, 'page/main.ts'), join(here, 'page/style.css')],
    outdir: join(folder, 'assets'),
    entryNames: '[name].[hash]',
    bundle: true,
    target: 'es2022',
    metafile: true,
  });
  let page = await readFile(join(here, 'page/index.html'), 'utf8');
  for (const [path, { entryPoint }] of Object.entries(metafile.outputs))
    page = page.replace(`./${basename(entryPoint)}`, `/assets/${basename(path)}`);
  await writeFile(join(folder, 'index.html'), page.replace('%RELEASE%', String(release)));

  await mkdir(join(folder, 'parts'));
  for (let part = 1; part <= PARTS; part++)
    await writeFile(join(folder, `parts/${part}.json`), JSON.stringify({ release, part }));
  await mkdir(join(folder, 'handbook'));
  for (let number = 1; number <= CHAPTERS; number++)
    await writeFile(join(folder, `handbook/${number}.html`), chapter(number));
}

/** @param {string} folder */
async function readSite(folder) {
  const files = new Map();
  for (const entry of await readdir(folder, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    const url = `/${relative(folder, path).replaceAll(sep, '/')}`;
    if (entry.isFile()) files.set(url, await readFile(path, 'utf8'));
  }
  return files;
}

/**
 * One release's files by path.
 * @param {number} release
 * @returns {Promise<Map<string, string>>}
 */
export async function buildSite(release) {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-example-'));
  try {
    await writeSite(folder, release);
    const args = [command, 'build', folder, '--worker', 'worker/sw.ts'];
    await promisify(execFile)(process.execPath, args, { cwd: here });
    return await readSite(folder);
  } finally {
    await rm(folder, { recursive: true });
  }
}
