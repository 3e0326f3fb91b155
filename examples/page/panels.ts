import { element, find } from './dom';

interface Outcome {
  source: 'network' | 'cache' | 'error';
  label: string;
  detail: string;
}

const HISTORY = 3;

/** The time that fills a bar. The scale is logarithmic, so that 5 ms and 50 ms look different. */
const FULL_BAR_MS = 3000;

async function request(url: string): Promise<Outcome> {
  try {
    const response = await fetch(url);
    if (!response.ok) {
      return { source: 'error', label: String(response.status), detail: 'from the server' };
    }
    const { number, time } = await response.json();
    const age = Math.max(0, Math.round((Date.now() - time) / 1000));
    const ageText = age < 120 ? `${age} s` : `${Math.round(age / 60)} min`;
    return response.headers.get('x-source') === 'cache'
      ? { source: 'cache', label: 'Cache', detail: `#${number} · ${ageText} old` }
      : { source: 'network', label: 'Network', detail: `#${number} · new` };
  } catch {
    return { source: 'error', label: 'Failed', detail: 'no answer' };
  }
}

/** Fetches the panel's URL, and puts the outcome at the top of its list. */
export async function fetchInto(panel: HTMLElement): Promise<void> {
  const list = find('ol', panel);
  const row = element('li', 'pending', element('span', 'badge', 'Waiting'));
  list.prepend(row);
  list.children[HISTORY]?.remove();

  const start = performance.now();
  const { source, label, detail } = await request(`/api/${panel.id}`);
  const ms = Math.round(performance.now() - start);
  row.className = source;
  row.style.setProperty('--share', String(Math.min(1, Math.log1p(ms) / Math.log1p(FULL_BAR_MS))));
  row.replaceChildren(
    element('span', 'badge', label),
    element('span', 'detail', detail),
    element('span', 'time', `${ms} ms`),
  );
}
