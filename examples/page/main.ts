import { find } from './dom';
import { setUpExplain } from './explain';
import { setUpHandbook } from './handbook';
import { fetchInto } from './panels';
import { setUpRelease } from './release';
import { setUpSwitch } from './serverSwitch';
import { ask, startWorker } from './worker';

const panels = [...document.querySelectorAll<HTMLElement>('.panel')];

function showStatus(state: string, text: string): void {
  Object.assign(find('#status'), { className: state, textContent: text });
}

async function emptyCaches(): Promise<void> {
  await ask('clear');
  for (const panel of panels) find('ol', panel).replaceChildren();
}

async function start(): Promise<void> {
  setUpSwitch();
  setUpRelease();
  await startWorker();
  for (const panel of panels) {
    find('button', panel).addEventListener('click', () => void fetchInto(panel));
  }
  find('#fetch-all').addEventListener('click', () =>
    panels.forEach((panel) => void fetchInto(panel)),
  );
  find('#clear').addEventListener('click', () => {
    emptyCaches().catch((error: Error) => showStatus('error', `Not emptied: ${error.message}`));
  });
  await Promise.all([setUpExplain(), setUpHandbook()]);
  for (const control of document.querySelectorAll('[disabled]'))
    control.removeAttribute('disabled');
  showStatus('ready', 'Worker in control');
}

start().catch((error: Error) => showStatus('error', `No worker: ${error.message}`));
