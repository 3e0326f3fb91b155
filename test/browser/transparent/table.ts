// The requests of the oracle test: the table, how a page makes each, and how the servers answer.
import { chooser } from '../static-routing/support';

/** Each way of asking, and the extension of what it asks for. */
const extensions = {
  fetch: 'json',
  xhr: 'json',
  image: 'svg',
  script: 'js',
  module: 'js',
  style: 'css',
  worker: 'js',
  frame: 'html',
};

/** Combinations that matter too much to leave to the seed. */
const chosen = [
  { by: 'image' },
  { by: 'image', host: 'cdn' },
  { by: 'worker', fragment: '#job' },
  { by: 'frame', redirect: 'near', fragment: '#part' },
  { by: 'frame', init: { method: 'POST' } },
  { by: 'module', host: 'cdn', redirect: 'near' },
  { by: 'module', redirect: 'near' },
  { by: 'fetch', host: 'cdn', vary: 'Accept-Language' },
  { by: 'fetch', vary: '*' },
  { by: 'fetch', init: { headers: { range: 'bytes=2-5' } } },
  { by: 'fetch', host: 'cdn', init: { headers: { range: 'bytes=2-5' } } },
  { by: 'fetch', init: { headers: { authorization: 'Bearer ann' } } },
  { by: 'fetch', init: { referrer: '/elsewhere?x=1' } },
  { by: 'fetch', redirect: 'near', init: { redirect: 'manual' } },
  { by: 'fetch', redirect: 'near', init: { redirect: 'error' } },
  { by: 'fetch', host: 'cdn', init: { mode: 'no-cors' } },
  { by: 'fetch', host: 'cdn', init: { mode: 'same-origin' } },
  { by: 'fetch', host: 'cdn', init: { credentials: 'include' } },
  { by: 'fetch', init: { method: 'HEAD' } },
  { by: 'fetch', init: { method: 'POST', body: 'note' } },
  { by: 'fetch', status: 204 },
  { by: 'fetch', status: 503 },
];

function draw({ pick }, by) {
  const sometimes = (...values) => pick([...values, ...values.map(() => undefined)]);
  const staysHome = by === 'worker' || by === 'frame';
  return {
    by,
    host: staysHome ? undefined : sometimes('cdn'),
    redirect: staysHome ? sometimes('near') : pick([undefined, sometimes('near', 'far')]),
    status: pick([undefined, undefined, sometimes(404, 500)]),
    vary: pick([undefined, sometimes('Accept', 'Origin', 'Cookie', 'Sec-CH-DPR')]),
    fragment: sometimes('#f'),
    crossOrigin: sometimes('anonymous', 'use-credentials'),
    referrerPolicy: sometimes('no-referrer', 'origin', 'unsafe-url'),
    init:
      by === 'fetch'
        ? {
            mode: sometimes('cors', 'no-cors'),
            credentials: sometimes('omit', 'include', 'same-origin'),
            cache: sometimes('no-store', 'reload', 'no-cache', 'force-cache'),
            headers: sometimes({ 'accept-language': 'fr' }, { 'x-app': '1' }),
          }
        : undefined,
  };
}

export function makeTable(seed) {
  const random = chooser(seed);
  const ways = [...Object.keys(extensions), 'fetch', 'fetch'];
  const drawn = [...ways, ...ways].map((by) => draw(random, by));
  return [...chosen, ...drawn].map((row, id) => ({
    ...row,
    id,
    file: `${id}.${extensions[row.by]}`,
  }));
}

/** A lane is a folder with a handler of its own, so that one worker can try several. */
export const urlOf = (row, lane, { origin, cdn }) =>
  `${row.host === 'cdn' ? cdn : origin}/lanes/${lane}/${row.file}`;

const contents = {
  json: ['application/json', (id) => JSON.stringify({ id, text: 'some text' })],
  svg: [
    'image/svg+xml',
    (id) => `<svg xmlns="http://www.w3.org/2000/svg" width="${id + 1}" height="1"/>`,
  ],
  css: ['text/css', (id) => `:root { --row-${id}: url(beside.png); }`],
  html: ['text/html', (id) => `<!doctype html><body>page ${id}`],
  js: [
    'text/javascript',
    (id, by) =>
      ({
        script: `ran[${id}] = 'ran';`,
        module: `ran[${id}] = import.meta.url;`,
        worker: `postMessage(location.href);`,
      })[by],
  ],
};

/** The route of both servers. Like a CDN, it allows every origin and exposes no header. */
export const answer = (table, origins) => (request) => {
  const [, lane, moved, id, extension] =
    /^\/lanes\/([^/]+)\/(moved\/)?(\d+)\.(\w+)$/.exec(request.path) ?? [];
  const row = table[id];
  if (!row) return { status: 404 };
  const withCookies = row.init?.credentials === 'include' || row.crossOrigin === 'use-credentials';
  const cors = {
    'access-control-allow-origin': withCookies ? (request.headers.origin ?? '*') : '*',
    'access-control-allow-credentials': 'true',
    'access-control-allow-headers': 'range, x-app',
    'access-control-max-age': '0',
  };
  if (request.method === 'OPTIONS') return { status: 204, headers: cors };
  if (row.redirect && !moved) {
    const other = row.host === 'cdn' ? origins.origin : origins.cdn;
    const location = `${row.redirect === 'far' ? other : ''}/lanes/${lane}/moved/${row.file}`;
    return { status: 302, headers: { ...cors, location } };
  }
  const [type, write] = contents[extension];
  const body = write(row.id, row.by);
  const headers = { ...cors, 'content-type': type, 'x-row': id };
  if (row.vary) headers.vary = row.vary;
  if (!request.headers.range) return { status: row.status, headers, body };
  headers['content-range'] = `bytes 2-5/${body.length}`;
  return { status: 206, headers, body: body.slice(2, 6) };
};

/** Runs in the page: makes each request, a few at a time, and gives what came of each. */
export async function askAll(rows) {
  self.ran = {};
  const outcome = (target, success = 'load') =>
    new Promise((resolve) => {
      target.addEventListener(success, resolve);
      target.addEventListener('error', resolve);
    });

  async function load(tag, row, properties, look) {
    const element = document.createElement(tag);
    if (row.crossOrigin) element.crossOrigin = row.crossOrigin;
    if (row.referrerPolicy) element.referrerPolicy = row.referrerPolicy;
    Object.assign(element, properties);
    const ended = outcome(element);
    document.body.append(element);
    const result = { event: (await ended).type, ...look(element) };
    element.remove();
    return result;
  }

  const inFrame = ({ contentDocument: page }) => ({ url: page?.URL, text: page?.body.textContent });
  async function postForm(row) {
    const frame = Object.assign(document.createElement('iframe'), { name: `frame${row.id}` });
    const form = Object.assign(document.createElement('form'), {
      action: row.url,
      method: 'POST',
      target: frame.name,
      innerHTML: '<input name="note" value="1">',
    });
    document.body.append(frame, form);
    form.submit();
    do await outcome(frame);
    while (frame.contentDocument?.URL === 'about:blank');
    const result = inFrame(frame);
    frame.remove();
    form.remove();
    return result;
  }

  const ways = {
    async fetch({ url, init, referrerPolicy }) {
      try {
        const response = await fetch(url, { referrerPolicy, ...init });
        const { status, statusText, type, redirected } = response;
        const headers = Object.fromEntries(response.headers);
        delete headers.date;
        const body = await response.text();
        return { status, statusText, type, redirected, url: response.url, headers, body };
      } catch (error) {
        return { error: error.name };
      }
    },
    async xhr({ url, crossOrigin }) {
      const xhr = new XMLHttpRequest();
      xhr.open('GET', url);
      xhr.withCredentials = crossOrigin === 'use-credentials';
      xhr.send();
      const { type } = await outcome(xhr);
      return { event: type, status: xhr.status, url: xhr.responseURL, body: xhr.responseText };
    },
    image: (row) => load('img', row, { src: row.url }, (img) => ({ width: img.naturalWidth })),
    script: (row) => load('script', row, { src: row.url }, () => ({ ran: ran[row.id] })),
    module: (row) =>
      load('script', row, { type: 'module', src: row.url }, () => ({ ran: ran[row.id] })),
    style: (row) =>
      load('link', row, { rel: 'stylesheet', href: row.url }, ({ sheet }) => {
        const root = getComputedStyle(document.documentElement);
        const applied = root.getPropertyValue(`--row-${row.id}`);
        try {
          return { applied, rules: sheet.cssRules.length };
        } catch (error) {
          return { applied, rules: error.name };
        }
      }),
    async worker({ url }) {
      const worker = new Worker(url);
      const { type, data } = await outcome(worker, 'message');
      worker.terminate();
      return { event: type, url: data };
    },
    frame: (row) => (row.init ? postForm(row) : load('iframe', row, { src: row.url }, inFrame)),
  };

  const results = {};
  const waiting = [...rows];
  async function work() {
    while (waiting.length > 0) {
      const row = waiting.shift();
      results[row.id] = await ways[row.by](row);
    }
  }
  await Promise.all([work(), work(), work(), work()]);
  return results;
}
