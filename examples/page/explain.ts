import { element, find } from './dom';
import { ask } from './worker';

// What this page reads of the results of `explainRequest` and `explainRoutes`.
interface Step {
  kind: string;
  label: string;
  why: string;
}
interface Way {
  passed: Step[];
  takenBy: Step;
  staticSource: unknown;
}
interface Verdict extends Step {
  compiled: boolean;
  fix: string | null;
}

const stop = (className: string, { label, why }: Step): HTMLElement =>
  element('li', className, element('code', '', label), element('span', 'why', why));

let latest = 0;

async function showWay(): Promise<void> {
  const turn = ++latest;
  const url = find<HTMLInputElement>('#url').value;
  const kind = find<HTMLSelectElement>('#kind').value;
  const request = kind === 'navigate' ? { url, mode: kind } : { url, method: kind };
  const way = await ask<Way>('explainRequest', request).catch(() => undefined);
  if (turn !== latest) return;

  const stops = way
    ? [...way.passed.map((step) => stop('passed', step)), stop('taken', way.takenBy)]
    : [];
  find('#way').replaceChildren(...stops);
  find('#way-note').textContent = !way
    ? 'That is not a URL that can be requested.'
    : way.staticSource
      ? 'A static rule covers it: the browser does not wake the worker.'
      : 'No static rule covers it: the browser asks the worker.';
}

async function showRoutes(): Promise<void> {
  const { rules, routes } = await ask<Record<'rules' | 'routes', Verdict[]>>('explainRoutes');
  // Routes with the same verdict share one explanation.
  const groups = new Map<string, [Verdict, ...Verdict[]]>();
  for (const verdict of [...rules, ...routes]) {
    const key = verdict.compiled ? verdict.label : verdict.why;
    groups.set(key, [...(groups.get(key) ?? []), verdict] as [Verdict, ...Verdict[]]);
  }
  find('#routes').replaceChildren(
    ...[...groups.values()].map((group) => {
      const [{ compiled, why, fix }] = group;
      return element(
        'li',
        compiled ? 'compiled' : 'handled',
        element('span', 'badge', compiled ? 'Browser' : 'Worker'),
        element(
          'div',
          '',
          ...group.map(({ label }) => element('code', '', label)),
          element('p', 'why', why),
          fix ? element('p', 'fix', fix) : '',
        ),
      );
    }),
  );
}

export async function setUpExplain(): Promise<void> {
  const form = find('#explain');
  form.addEventListener('input', () => void showWay());
  form.addEventListener('submit', (event) => event.preventDefault());
  await Promise.all([showWay(), showRoutes()]);
}
