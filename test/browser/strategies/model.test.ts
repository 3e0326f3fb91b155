import { inEachBrowser, patient } from '../../rig';

// The property runs inside the worker, on the browser's own Cache Storage.
inEachBrowser(({ open }) => {
  test('strategies keep to the model under random interleavings and faults', async () => {
    const site = await open({
      worker:
        patient +
        `import { checkModel } from './test/browser/strategies/model'; self.checkModel = checkModel;`,
    });
    const seen = { hits: 0, shared: 0, overtaken: 0, faults: 0, certain: 0 };
    // A browser ends an event that lasts too long, so each has a few runs.
    for (let seed = 1; seed <= 16; seed++) {
      const counts = await site.inWorker((seed) => checkModel({ seed, numRuns: 10 }), seed);
      for (const name in seen) seen[name] += counts[name];
    }
    expect(Object.keys(seen).filter((name) => seen[name] === 0)).toEqual([]);
  }, 400_000);
});
