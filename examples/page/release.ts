import { find } from './dom';
import { wb } from './worker';

type State = 'publishing' | 'installing' | 'ready' | 'failed';

function show(state: State, note: string): void {
  find('#release').dataset.state = state;
  find('#release-note').textContent = note;
  find<HTMLButtonElement>('#publish').disabled = state === 'publishing' || state === 'installing';
  find('#apply').hidden = state !== 'ready';
}

function showProgress(done: number, total: number): void {
  Object.assign(find('#release progress'), { max: total, value: done });
}

async function publish(): Promise<void> {
  show('publishing', 'Building a new release…');
  showProgress(0, 1);
  const response = await fetch('/release', { method: 'PUT' });
  if (!response.ok) throw new Error(await response.text());
  await wb.update();
}

/** Follows each update from its first file to the offer, whichever tab published it. */
export function setUpRelease(): void {
  let installing: ServiceWorker | undefined;
  wb.addEventListener('precacheprogress', ({ sw, payload: { done, total } }) => {
    // A first install is no update, and the last count may come after the install has ended.
    if (!navigator.serviceWorker.controller || sw?.state !== 'installing') return;
    installing = sw;
    show('installing', `Installing the new release: ${done} of ${total} files.`);
    showProgress(done, total);
  });
  wb.addEventListener('precachefailed', ({ payload }) => {
    installing = undefined;
    show('failed', `Not installed: ${new URL(payload.url).pathname} failed (${payload.reason}).`);
  });
  wb.addEventListener('redundant', ({ sw }) => {
    if (sw === installing) show('failed', 'The new release could not be installed.');
  });
  wb.addEventListener('installed', () => {
    installing = undefined;
  });
  wb.addEventListener('waiting', () => {
    show('ready', 'A new release is installed, and waits for you.');
    showProgress(1, 1);
  });

  find('#apply').addEventListener('click', () => void wb.applyUpdate());
  find('#publish').addEventListener('click', () => {
    publish().catch((error: Error) => show('failed', `Not published: ${error.message}`));
  });
}
