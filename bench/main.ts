import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { findEngines } from '../scripts/lib/engines.js';
import { launchPuppeteer } from '../test/rig/puppeteerBrowser';
import { findBaseline } from './baseline';
import { buildColumns, buildRows } from './build';
import { chart } from './chart';
import { checkColumns, checkRows } from './check';
import { limitOf } from './interleave';
import { largeSiteColumns, largeSiteRows } from './largeSite';
import { nextColumns, nextRows } from './next';
import { fail, readOptions } from './options';
import { wholePage } from './page';
import { baselineTables, peerTables, tableHead, tableRow } from './report';
import { moduleRows, sizedWorkers } from './size';
import { workloads } from './workloads';

const options = readOptions(
  ['page', ...new Set(workloads.map(({ name }) => name)), 'build', 'check'],
  ['large-site', 'next'],
);
const engine =
  findEngines().find(({ name }) => name === 'chromium') ??
  fail('The benchmark needs Chromium: install it, or set CHROMIUM_BIN.');
const baseline = options.against && findBaseline(options.against);
const { pageTable, partsTable } = baseline ? baselineTables : peerTables;
const results = [];

// Watching the network would add to every request.
const browser = await launchPuppeteer(engine, { networkEnabled: false });
try {
  const version = await (await browser.newTab()).page.browser().version();
  console.log(`${version}, ${cpus().length} cores of ${cpus()[0].model}. Lower is better.`);
  console.log('Medians with their quartiles; ratios with their 90% intervals.');
  if (baseline) console.log(`The baseline is ${options.against}.`);

  if (options.names.includes('page')) {
    const page = await wholePage(engine, options, baseline);
    results.push(...page.results);
    console.log([pageTable.head, ...page.results.map(pageTable.row)].join('\n'));
    for (const fault of page.faults) console.error(`Not served as claimed. ${fault}`);
    if (page.faults.length > 0) process.exitCode = 1;
  }

  const chosen = workloads.filter(({ name }) => options.names.includes(name));
  if (chosen.length > 0) console.log(partsTable.head);
  for (const workload of chosen) {
    const samples = await workload.run(browser, limitOf(workload, options), baseline);
    results.push({ ...workload, samples });
    console.log(partsTable.row(results.at(-1)));
  }

  if (options.names.includes('large-site')) {
    console.log(tableHead(largeSiteColumns));
    for await (const row of largeSiteRows(browser)) console.log(tableRow(row));
  }
  if (options.names.includes('next')) {
    console.log(tableHead(nextColumns));
    for await (const row of nextRows(browser)) console.log(tableRow(row));
  }
} finally {
  await browser.close();
}

if (options.names.includes('build')) {
  console.log(tableHead(buildColumns));
  for (const row of await buildRows(limitOf({ rounds: 5, seconds: 10 }, options)))
    console.log(tableRow(row));
}
if (options.names.includes('check')) {
  console.log(tableHead(checkColumns));
  for (const row of checkRows(options.rounds ?? 1)) console.log(tableRow(row));
}
if (String(options.names) === 'size') {
  console.log(tableHead(['Module, minified bytes', ...Object.keys(sizedWorkers)]));
  for (const row of await moduleRows()) console.log(tableRow(row));
}
if (options.chart && !process.exitCode) writeFileSync('docs/benchmarks.svg', chart(results));
console.log(`\nThe run took ${Math.round(process.uptime())} seconds.`);
