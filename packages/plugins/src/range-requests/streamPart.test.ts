import { ReadableStream, TransformStream } from 'node:stream/web';
import { streamPart } from './streamPart';

// Miniflare's own takes no transformer.
Object.assign(globalThis, { TransformStream });

function arriving(chunks, headers) {
  const body = new ReadableStream({
    start(out) {
      for (const chunk of chunks) out.enqueue(new TextEncoder().encode(chunk));
      out.close();
    },
  });
  // Miniflare's `type` throws.
  return Object.defineProperty(new Response(body, { headers }), 'type', { value: 'basic' });
}

const ask = (range, chunks, headers = { 'content-length': '10' }) =>
  streamPart(new Request('https://site.test/a', { headers: { range } }), arriving(chunks, headers));

test('every range is cut right across chunks', async () => {
  for (let first = 0; first < 10; first++) {
    for (let last = first; last < 10; last++) {
      const response = ask(`bytes=${first}-${last}`, ['abc', 'd', 'efghij']);
      expect(await response.text()).toBe('abcdefghij'.slice(first, last + 1));
    }
  }
});

test('a body that ends early is an error', async () => {
  await expect(ask('bytes=0-', ['abc']).text()).rejects.toMatchObject({ code: 'truncated-body' });
});

test.each([{}, { 'content-length': '4', 'content-encoding': 'gzip' }])(
  'a body of unknown size stays whole: %j',
  async (headers) => {
    const response = ask('bytes=0-1', ['abcdefghij'], headers);
    expect([response.status, await response.text()]).toEqual([200, 'abcdefghij']);
  },
);
