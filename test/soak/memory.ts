import { readFileSync } from 'node:fs';

async function browserSession(site) {
  return site.page.browser().target().createCDPSession();
}

/** The bytes that the worker holds after garbage collection: objects, DOM objects and buffers. */
export async function workerHeap(site) {
  const browser = await browserSession(site);
  const { targetInfos } = await browser.send('Target.getTargets');
  const target = targetInfos.find(
    ({ type, url }) => type === 'service_worker' && url.startsWith(site.origin),
  );
  const worker = await browser.connection().createSession(target);
  await worker.send('HeapProfiler.collectGarbage');
  await worker.send('HeapProfiler.collectGarbage');
  const { usedSize, embedderHeapUsedSize, backingStorageSize } =
    await worker.send('Runtime.getHeapUsage');
  await worker.detach();
  await browser.detach();
  return usedSize + embedderHeapUsedSize + backingStorageSize;
}

/** How far the private memory of the processes that run pages and workers rises during `work`. Linux only. */
export async function peakGrowth(site, work) {
  const browser = await browserSession(site);
  const { processInfo } = await browser.send('SystemInfo.getProcessInfo');
  await browser.detach();
  const resident = (id) => {
    try {
      return 1024 * /RssAnon:\s+(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))[1];
    } catch {
      // A spare process may end at any time.
      return 0;
    }
  };
  const renderers = processInfo
    .filter(({ type }) => type === 'renderer')
    .map(({ id }) => [id, resident(id)]);
  if (!renderers.some(([, size]) => size)) throw new Error('This measurement needs /proc.');
  let peak = 0;
  const timer = setInterval(
    () => (peak = Math.max(peak, ...renderers.map(([id, size]) => resident(id) - size))),
    10,
  );
  await work().finally(() => clearInterval(timer));
  return peak;
}

export async function collectGarbage(site) {
  await workerHeap(site);
  const page = await site.page.createCDPSession();
  await page.send('HeapProfiler.collectGarbage');
  await page.detach();
}
