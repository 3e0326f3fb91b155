import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { figure, median } from './report';

export const checkColumns = ['Check', 'Median, s', 'Slowest, s', 'Bar, s'];

const PAGES = 20;

const switchyard = (...args) =>
  execFileSync(process.execPath, ['packages/build/bin/switchyard.js', ...args], { stdio: 'pipe' });

/** Pages that share a menu, a style sheet and a script, and that each fetch their own data. */
function writeSite(folder) {
  const names = Array.from({ length: PAGES }, (_, n) => (n === 0 ? 'index' : `page-${n}`));
  const menu = names.map((name) => `<a href="/${name.replace('index', '')}">${name}</a>`).join(' ');
  const write = (name, text) => writeFileSync(join(folder, name), text);
  write('style.css', 'body { font: 1rem sans-serif }');
  write(
    'app.js',
    `navigator.serviceWorker.register('/sw.js');
    fetch(\`/\${document.title}.json\`).then((r) => r.json()).then((text) => document.body.append(text));`,
  );
  for (const name of names) {
    write(`${name}.json`, JSON.stringify(`The text of ${name}.`));
    write(
      `${name}.html`,
      `<!doctype html><title>${name}</title><link rel="stylesheet" href="/style.css">
      <nav>${menu}</nav><h1>${name}</h1><script src="/app.js"></script>`,
    );
  }
}

/** Times `switchyard check` as a whole process. Gives the cells under `checkColumns`. */
export function checkRows(rounds = 3) {
  const folder = mkdtempSync(join(tmpdir(), 'switchyard-bench-'));
  try {
    writeSite(folder);
    switchyard('build', folder);
    const seconds = Array.from({ length: rounds }, () => {
      const start = performance.now();
      const { pages } = JSON.parse(switchyard('check', folder, '--json'));
      const passed = pages.filter(({ load, click }) => load === 'passed' && click === 'passed');
      if (passed.length !== PAGES) throw new Error(`${passed.length} pages passed, not ${PAGES}.`);
      return (performance.now() - start) / 1000;
    });
    const title = `${PAGES} pages, each loaded and clicked, online and offline`;
    return [[title, figure(median(seconds)), figure(Math.max(...seconds)), '30']];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
