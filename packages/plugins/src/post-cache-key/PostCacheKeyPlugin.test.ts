import { createHash } from 'node:crypto';
import { ReadableStream } from 'node:stream/web';
import { PostCacheKeyPlugin } from '.';

const keyFor = (init, options) =>
  new PostCacheKeyPlugin(options).cacheKeyWillBeUsed({
    request: new Request('https://site.test/q?a=1', { method: 'POST', ...init }),
  });

test('version 1 of the key is the hash of type and body, in the path', async () => {
  const key = await keyFor({ body: '{}', headers: { 'content-type': 'application/json' } });
  const hash = createHash('sha256').update('application/json\n{}').digest('hex');
  expect([key.method, key.url]).toEqual(['GET', `https://site.test/q/__post-v1/${hash}?a=1`]);
});

test('other methods keep their key', async () => {
  expect((await keyFor({ method: 'PUT', body: 'a' })).method).toBe('PUT');
});

test('a body over the limit is refused without waiting for its end', async () => {
  let sender;
  const body = new ReadableStream({ start: (out) => (sender = out).enqueue(new Uint8Array(11)) });
  await expect(keyFor({ body, duplex: 'half' }, { maxBodyBytes: 10 })).rejects.toThrow(
    'post-body-too-large',
  );
  sender.close();
});

test.each([{ maxBodyBytes: 0 }, { maxBodyBytes: '1mb' }, { isReadOnly: true }])(
  '%j is refused',
  (options) => {
    expect(() => new PostCacheKeyPlugin(options)).toThrow('invalid-option');
  },
);
