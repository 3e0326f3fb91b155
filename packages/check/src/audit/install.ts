import { STATUS_CODES } from 'node:http';
import type { Tab } from '../browser/Tab';
import type { Visitor } from '../browser/Visitor';
import { CheckError } from '../CheckError';
import type { Hit } from '../host/Host';
import { pathOf } from '../urls';
import { crawl } from './crawl';
import type { Draft } from './Findings';
import type { Run } from './Run';

/** How long after it has settled a page may take to register its worker. */
const REGISTER_MS = 5000;

export type Install =
  | { failure: Draft }
  | {
      failure?: undefined;
      visitor: Visitor;
      page: string;
      worker: string;
      bytes: number;
      warnings: Draft[];
    };

function answerText({ status, type, location }: Hit): string {
  if (!status) return 'the host gave no answer';
  const detail = location ? `, to ${location}` : status < 300 ? `, as ${type || 'no type'}` : '';
  return `the host answered ${status} ${STATUS_CODES[status] ?? ''}`.trim() + detail;
}

const isRefused = ({ status }: Hit): boolean => !status || status >= 400;

/** Says why the latest worker did not install. Throws if the cause is the check's own blocking. */
export function installFailure(run: Run, visitor: Visitor, tab: Tab): Draft {
  const { hits, badScripts } = run.traffic;
  const script = hits.findLast(({ isWorkerScript }) => isWorkerScript);
  const worker = visitor.workers.at(-1)?.scriptURL || run.origin + (script?.path ?? '/');
  const about = (hit: Hit, cause: string, fix: string): Draft => ({
    kind: 'install',
    url: run.origin + hit.path,
    message: `The worker did not install: for ${run.origin + hit.path} ${answerText(hit)}.`,
    cause,
    fix,
  });

  if (script && badScripts.includes(script)) {
    return about(
      script,
      "The page registers this URL, and a worker's script must be JavaScript that is served with no redirect.",
      'Build the worker after the site, and register the URL that it has. If the site lives under a path, pass --base.',
    );
  }

  const [told] = tab.precacheFailures;
  const fromWorker = hits.filter(({ referrer }) => referrer === worker);
  const named = told && hits.findLast(({ path }) => run.origin + path === told.url);
  const refused = fromWorker.filter(isRefused);
  const culprit = named ?? refused[0];
  if (culprit) {
    const others = [...new Set(refused.map(({ path }) => path))].filter((p) => p !== culprit.path);
    const also =
      others.length > 0 ? ` The host also refused ${others.slice(0, 5).join(', ')}.` : '';
    return about(
      culprit,
      isRefused(culprit)
        ? `The worker needs this file, and one missing file fails the whole install.${also}`
        : `The worker rejected that answer, for the reason "${told?.reason}".${also}`,
      "Build the worker last, from the files that you deploy, or take this file off the worker's list (globIgnores).",
    );
  }

  const blocked = [...run.browser.blockedOrigins].filter(
    (origin) =>
      !tab.requests.otherOrigins.has(origin) ||
      [told?.url, ...visitor.workerErrors].some((text) => text?.includes(origin)),
  );
  const [error] = [
    ...visitor.workerErrors,
    ...tab.errorMessages.filter((message) => /ServiceWorker/.test(message)),
  ];
  const mayBeNetwork = told !== undefined || /fetch|network|import/i.test(error ?? 'network');
  if (blocked.length > 0 && mayBeNetwork) {
    throw new CheckError(
      `The worker did not install, and it asked for ${blocked.join(', ')}. The check blocks other origins, so it cannot judge this site. Serve the worker's imports and precached files from the site itself.`,
    );
  }
  const isStuck = visitor.workersThatAre('new', 'installing', 'activating').length > 0;
  return {
    kind: 'install',
    url: worker,
    message: `The worker ${worker} did not ${isStuck ? 'finish its install' : 'install'}.`,
    cause: isStuck
      ? `A promise that it gave to waitUntil() had not settled after ${run.settings.timeoutMs / 1000} s without a download.`
      : (error ?? 'Its script threw an error, or its install event was rejected.'),
    fix: isStuck
      ? 'Make sure that the promise settles, or allow more time with --timeout.'
      : "Mend the worker's script. The browser's console shows the error with its stack.",
  };
}

async function noWorker(run: Run): Promise<Draft> {
  const names = ['sw.js', 'service-worker.js'].map((name) => run.base + name);
  const answers = await Promise.all(names.map((path) => run.reference.answer(run.origin + path)));
  const found = names.find((_, n) => answers[n]!.status === 200 && /script/.test(answers[n]!.type));
  const path = (found ?? names[0]!).replaceAll("'", '%27');
  const line = `<script>navigator.serviceWorker?.register('${path}')</script>`;
  return {
    kind: 'no-worker',
    url: run.url,
    message: 'No page registers a service worker.',
    cause: found
      ? `The site has ${found}, but no page that the check opened registers it.`
      : `The site has no ${names[0]}.`,
    fix: `${found ? 'Add' : 'Write a worker with "switchyard build", and add'} this line to your pages: ${line}`,
  };
}

const mismatch = (url: string): Draft => ({
  kind: 'mismatch',
  url,
  message: `${url} differs from the file that the worker was built for.`,
  cause:
    'It was changed after the worker was built, or the host rewrites it. Returning visitors get a changed file only with a new worker.',
  fix: 'Build the worker last, after every change to the site. If the host rewrites the file on purpose, nothing needs to be done.',
});

const hasTried = (run: Run, visitor: Visitor): boolean =>
  visitor.workers.length > 0 || run.traffic.hits.some(({ isWorkerScript }) => isWorkerScript);

/** The page that registers a worker, on a site whose first page does not. */
async function findRegisteringPage(run: Run): Promise<string | undefined> {
  const scout = await run.newVisitor();
  const { visits } = await crawl(run, scout, { stage: 'Looking for a worker', clicks: false });
  await scout.leave();
  const referrer = run.traffic.hits.find(({ isWorkerScript }) => isWorkerScript)?.referrer;
  if (!hasTried(run, scout)) return undefined;
  const pages = [...visits].map(([{ url }, { view }]) => ({ url, shown: view.url }));
  return pages.find(({ shown }) => shown === referrer)?.url ?? pages.at(-1)!.url;
}

/** A new visitor opens the site, and stays until its worker is active and has stopped downloading. */
export async function install(run: Run, page = run.url, mayLook = true): Promise<Install> {
  const visitor = await run.newVisitor();
  const tab = await visitor.newTab();
  run.meter();
  const first = await tab.visit({ url: page });
  // A page may reload itself when the worker takes over, and then a failure is the worker's.
  if (first.failure && !hasTried(run, visitor)) {
    throw new CheckError(
      `The first page, ${pathOf(page)}, does not open even online (${first.failure}). Give the folder that holds index.html, or the URL of a page.`,
    );
  }

  if (!(await run.until(() => hasTried(run, visitor), REGISTER_MS))) {
    await visitor.leave();
    const other = mayLook ? await findRegisteringPage(run) : undefined;
    return other ? install(run, other, false) : { failure: await noWorker(run) };
  }

  await run.until(() => visitor.workers.length > 0, 2000);
  await run.waitOut(visitor, 'new', 'installing', 'installed', 'activating');
  await run.quiet();
  const [active] = visitor.workersThatAre('activated');
  if (!active) return { failure: installFailure(run, visitor, tab) };
  const { bytes } = run.traffic;
  await visitor.closeTabs();
  return { visitor, page, worker: active.scriptURL, bytes, warnings: tab.mismatches.map(mismatch) };
}
