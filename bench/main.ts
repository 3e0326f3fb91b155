import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { findEngines } from '../scripts/lib/engines.js';
import { launchPuppeteer } from '../test/rig/puppeteerBrowser';
import { chart } from './chart';
import { tableHead, tableRow } from './report';
import { sizeParts } from './sizeParts';
import { workloads } from './workloads';

function fail(message) {
  console.error(message);
  process.exit(1);
}

const names = process.argv.slice(2).filter((arg) => arg !== '--chart');
const known = [...new Set(workloads.map(({ name }) => name))];
if (names.some((name) => !known.includes(name)))
  fail(`Name some of: ${known.join(', ')}. None means all.`);
const chosen = workloads.filter(({ name }) => names.length === 0 || names.includes(name));

const engine =
  findEngines().find(({ name }) => name === 'chromium') ??
  fail('The benchmark needs Chromium: install it, or set CHROMIUM_BIN.');
// Watching the network would add to every request.
const browser = await launchPuppeteer(engine, { networkEnabled: false });
const results = [];
try {
  const version = await (await browser.newTab()).page.browser().version();
  console.log(
    `${version}, ${cpus().length} cores of ${cpus()[0].model}. Medians (quartiles); lower is better.\n\n${tableHead}`,
  );
  for (const workload of chosen) {
    results.push({ ...workload, samples: await workload.run(browser) });
    console.log(tableRow(results.at(-1)));
  }
} finally {
  await browser.close();
}

if (chosen.some(({ name }) => name === 'size')) {
  console.log('\n| The two-route worker | Gzipped bytes saved |\n|---|---|');
  for (const row of await sizeParts()) console.log(`| ${row.join(' | ')} |`);
}
if (process.argv.includes('--chart')) writeFileSync('docs/benchmarks.svg', chart(results));
