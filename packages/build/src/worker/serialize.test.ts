import fc from 'fast-check';
import { serialize } from './serialize';

const copyOf = (value) => new Function(`return ${serialize(value, 'option')}`)();

test('data comes back as it was, whatever its texts', () => {
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: 'binary' }), (value) => {
      expect(JSON.stringify(copyOf(value))).toBe(JSON.stringify(value));
    }),
  );
  const rest = [
    /a\/"'/giu,
    new RegExp('\u2028/'),
    Infinity,
    new Date(5),
    JSON.parse('{"__proto__":1}'),
  ];
  expect(copyOf(rest)).toEqual(rest);
});

test('functions of every form come back', async () => {
  const copy = copyOf({
    arrow: (a) => a + 1,
    named: function add(a) {
      return a + 1; // A comment with a /* in it.
    },
    method(a) {
      return `//${a}`.length - 1;
    },
    async 'odd name'(a) {
      return a + this.one;
    },
    one: 1,
  });
  expect([copy.arrow(1), copy.named(1), copy.method(1), await copy['odd name'](1)]).toEqual([
    2, 2, 2, 2,
  ]);
});

const circle = { list: [] };
circle.list.push(circle);

class Counter {
  count() {}
}

test.each([
  [{ hook: Math.max }, 'option.hook is a bound or built-in function'],
  [[new Counter()], 'option[0] is an instance of Counter'],
  [new Map(), 'an instance of Map'],
  [circle, 'option.list[0] is a circular reference'],
])('what would arrive broken is an error (%#)', (value, message) => {
  expect(() => serialize(value, 'option')).toThrow(message);
});
