import { logger } from '.';

let lines;

beforeEach(() => {
  lines = [];
  self.__WB_DISABLE_DEV_LOGS = false;
  logger.setLevel('debug');
  for (const method of ['debug', 'log', 'warn', 'error', 'groupCollapsed', 'groupEnd']) {
    jest
      .spyOn(console, method)
      .mockImplementation((...values) => lines.push([method, ...values].join(' ')));
  }
});

test('lines below the level are dropped, and text is never the format', () => {
  logger.setLevel('warn');
  logger.log('quiet');
  logger.warn('/a%c');
  logger.setLevel('silent');
  logger.error('quiet');
  expect(lines).toEqual(['warn [switchyard] /a%c']);
});

test("Workbox's flag silences it", () => {
  self.__WB_DISABLE_DEV_LOGS = true;
  logger.error('quiet');
  expect(lines).toEqual([]);
});

test("a request's lines come together when it ends, and warnings at once", async () => {
  const event = {};
  const end = Promise.reject(new Error());
  logger.group(event, 'GET /a', end);
  logger.for(event).log('one');
  logger.for(event).warn('trouble');
  logger.for({}).log('elsewhere');
  await end.catch(() => {});
  expect(lines.map((line) => line.replace(' [switchyard]', ''))).toEqual([
    'warn trouble',
    'log elsewhere',
    'groupCollapsed GET /a',
    'log one',
    'groupEnd',
  ]);
});
