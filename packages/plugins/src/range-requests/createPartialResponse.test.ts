import { createPartialResponse } from './createPartialResponse';

const DATE = 'Tue, 01 Dec 2026 00:00:00 GMT';

const answer = (headers, { body = 'abcdefghij', method = 'GET', status = 200, own = {} } = {}) =>
  createPartialResponse(
    new Request('https://site.test/a', { method, headers }),
    new Response(body, {
      status,
      headers: { 'content-type': 'text/plain', etag: '"1"', 'last-modified': DATE, ...own },
    }),
  );

const outline = async (response) => [
  response.status,
  response.headers.get('content-range'),
  await response.text(),
];

const WHOLE = [200, null, 'abcdefghij'];
const NONE = [416, 'bytes */10', ''];

test.each([
  ['bytes=0-0', [206, 'bytes 0-0/10', 'a']],
  ['bytes=0-', [206, 'bytes 0-9/10', 'abcdefghij']],
  ['bytes=9-9', [206, 'bytes 9-9/10', 'j']],
  ['BYTES=2-3', [206, 'bytes 2-3/10', 'cd']],
  [`bytes=8-${'9'.repeat(400)}`, [206, 'bytes 8-9/10', 'ij']],
  ['bytes=-2', [206, 'bytes 8-9/10', 'ij']],
  ['bytes=-99', [206, 'bytes 0-9/10', 'abcdefghij']],
  ['bytes=, 50-60 ,2-3,', [206, 'bytes 2-3/10', 'cd']],
  ['bytes=10-', NONE],
  ['bytes=-0', NONE],
  [`bytes=${2 ** 53}-${2 ** 53}`, NONE],
  ['bytes=10-11,20-', NONE],
  ['bytes=3-2', WHOLE],
  ['bytes=1-0', WHOLE],
  ['bytes=', WHOLE],
  ['bytes=-', WHOLE],
  ['bytes=1-2,x', WHOLE],
  ['bytes=1.5-2', WHOLE],
  ['bytes=0-,0-,0-', WHOLE],
  ['items=0-1', WHOLE],
])('Range: %s', async (range, expected) => {
  expect(await outline(await answer({ range }))).toEqual(expected);
});

test.each([
  ['"1"', '"1"', 206],
  [DATE, '"1"', 206],
  ['"2"', '"1"', 200],
  ['W/"1"', 'W/"1"', 200],
  ['Wed, 02 Dec 2026 00:00:00 GMT', '"1"', 200],
])('If-Range: %s against ETag: %s', async (validator, etag, status) => {
  const response = await answer({ range: 'bytes=0-1', 'if-range': validator }, { own: { etag } });
  expect(response.status).toBe(status);
});

test('only a 200 to a GET with Range is cut', async () => {
  const range = 'bytes=0-1';
  expect(await outline(await answer({}))).toEqual(WHOLE);
  expect(await outline(await answer({ range }, { method: 'POST' }))).toEqual(WHOLE);
  for (const status of [206, 404])
    expect(await outline(await answer({ range }, { status }))).toEqual([status, null, WHOLE[2]]);
});

test('an empty body has no first byte, and its end is all of it', async () => {
  const empty = async (range) => outline(await answer({ range }, { body: '' }));
  expect(await empty('bytes=0-')).toEqual([416, 'bytes */0', '']);
  expect(await empty('bytes=-1')).toEqual([200, null, '']);
});

test('the headers describe the part', async () => {
  const own = { 'content-encoding': 'gzip', 'content-length': '30' };
  const { headers } = await answer({ range: 'bytes=0-1' }, { own });
  expect(Object.fromEntries(headers)).toEqual({
    'accept-ranges': 'bytes',
    'content-length': '2',
    'content-range': 'bytes 0-1/10',
    'content-type': 'text/plain',
    etag: '"1"',
    'last-modified': DATE,
  });
});

test('several ranges make a multipart body, in the order asked', async () => {
  const response = await answer({ range: 'bytes=-2, 0-1' });
  const [, boundary] = response.headers
    .get('content-type')
    .split('multipart/byteranges; boundary=');
  const head = `--${boundary}\r\nContent-Type: text/plain\r\nContent-Range: bytes`;
  const body = `${head} 8-9/10\r\n\r\nij\r\n${head} 0-1/10\r\n\r\nab\r\n--${boundary}--\r\n`;
  expect(await outline(response)).toEqual([206, null, body]);
  expect(response.headers.get('content-length')).toBe(String(body.length));
});

test('no response gives a 416, as in Workbox', async () => {
  const request = new Request('https://site.test/a', { headers: { range: 'bytes=0-1' } });
  expect((await createPartialResponse(request, undefined)).status).toBe(416);
});

test('anything but a Request is refused', async () => {
  await expect(createPartialResponse('/a', new Response())).rejects.toMatchObject({
    code: 'invalid-partial-response-args',
  });
});
