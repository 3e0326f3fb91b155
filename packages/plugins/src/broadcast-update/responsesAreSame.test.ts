import { BroadcastUpdatePlugin, responsesAreSame } from '.';

test.each([
  [{ a: '1', b: '1' }, { a: '1', b: '1' }, true],
  [{ a: '1', b: '1' }, { a: '1', b: '2' }, false],
  [{ a: '1', b: '1' }, { a: '1' }, false],
  [{ a: '1', c: '1' }, { a: '1', c: '2' }, true],
  [{ a: '1' }, { b: '1' }, true],
])('%j and %j', (first, second, expected) => {
  const [a, b] = [first, second].map((headers) => new Response('', { headers }));
  expect(responsesAreSame(a, b, ['A', 'b'])).toBe(expected);
});

test('bad arguments and options are refused', () => {
  expect(() => responsesAreSame(new Response(), undefined)).toThrow(
    'invalid-responses-are-same-args',
  );
  for (const options of [{ headersToCheck: 'etag' }, { generatePayload: {} }])
    expect(() => new BroadcastUpdatePlugin(options)).toThrow('invalid-option');
});
