import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { minify } from '../../../bench/minify';
import { bundle } from '../../rig';

test('registering and updating keep to 2.5 kB, minified and gzipped', async () => {
  // The functions for groups and accounts cost a page nothing unless it imports them.
  const code = await minify(
    `export { Workbox, WorkboxEvent, messageSW } from '@switchyard/window';`,
  );
  expect(code).toContain('SKIP_WAITING');
  expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(2500);
});

describe('on a server', () => {
  let Workbox;
  beforeAll(async () => {
    const scope = { Event, EventTarget, MessageChannel, DOMException, setTimeout, clearTimeout };
    const source = `import { Workbox } from '@switchyard/window'; globalThis.Workbox = Workbox;`;
    runInNewContext(await bundle(source), scope);
    ({ Workbox } = scope);
  });

  test('every call is safe', async () => {
    const wb = new Workbox('/sw.js', { updateIntervalSeconds: 1 });
    expect(await wb.register()).toBeUndefined();
    expect(await wb.update()).toBeUndefined();
    expect(await wb.applyUpdate()).toBe(false);
    wb.messageSkipWaiting();
    await expect(wb.messageSW({}, { timeoutSeconds: 0.01 })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
  });

  test.each([0, -1, NaN, 'soon'])('%p is refused as a time', async (seconds) => {
    expect(() => new Workbox('/sw.js', { updateIntervalSeconds: seconds })).toThrow(
      'updateIntervalSeconds must be a number above 0.',
    );
    await expect(new Workbox('/sw.js').messageSW({}, { timeoutSeconds: seconds })).rejects.toThrow(
      'timeoutSeconds must be a number above 0.',
    );
  });
});
