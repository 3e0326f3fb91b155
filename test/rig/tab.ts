import { until } from './until';

/** The source of a call to `fn`, which therefore cannot use anything from the test's scope. */
export const callSource = (fn, args) =>
  `(${fn})(${args.map((arg) => JSON.stringify(arg) ?? 'undefined')})`;

let jobs = 0;

/** Opens a tab with the same few verbs in every engine. Arguments and results travel as JSON. */
export async function openTab(browser, origin) {
  const raw = await browser.newTab();

  // WebDriver runs one command at a time, so a slow call is left running in the page and polled.
  async function evaluate(fn, ...args) {
    const job = `globalThis.rigJob${++jobs}`;
    const poll = (start) =>
      raw.run(
        `Promise.race([${start} ?? '{"error":"the page went away"}', new Promise((r) => setTimeout(r, 100, ''))])`,
      );
    const outcome =
      (await poll(`(${job} = (async () => ${callSource(fn, args)})().then(
        (value) => JSON.stringify({ value }), (error) => JSON.stringify({ error: String(error) })))`)) ||
      (await until(() => poll(job), String(fn), 600));
    const { value, error } = JSON.parse(outcome);
    if (error) throw new Error(error);
    return value;
  }

  /** Fetches from the page: `{status, body, headers, type, redirected, url}` or `{error}`. */
  const fetchFromPage = (url, init) =>
    evaluate(
      async (url, init) => {
        try {
          const response = await fetch(url, init);
          const { status, type, redirected } = response;
          const headers = Object.fromEntries(response.headers);
          return {
            status,
            type,
            redirected,
            url: response.url,
            headers,
            body: await response.text(),
          };
        } catch (error) {
          return { error: error.name };
        }
      },
      url,
      init,
    );

  return {
    page: raw.page,
    close: raw.close,
    goto: (url) => raw.goto(new URL(url, origin).href),
    evaluate,
    fetch: fetchFromPage,
    /** The body alone, or `null` for a network error. */
    text: async (url, init) => (await fetchFromPage(url, init)).body ?? null,
  };
}
