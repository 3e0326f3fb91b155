import { listGroups, removeGroup, saveGroup } from '@switchyard/window';
import { find } from './dom';

function show(state: 'saving' | 'saved' | 'unsaved' | 'failed', note: string): void {
  find('#handbook').dataset.state = state;
  find('#handbook-note').textContent = note;
  find('#save').hidden = state === 'saved';
  find<HTMLButtonElement>('#save').disabled = state === 'saving';
  find('#remove').hidden = state !== 'saved';
}

function showProgress(value: number, max: number): void {
  Object.assign(find('#handbook progress'), { max, value });
}

async function showState(): Promise<void> {
  const { saved = false, count = 0 } = (await listGroups())[0] ?? {};
  if (saved) show('saved', `Its ${count} pages are saved, and follow each release.`);
  else show('unsaved', `Its ${count} pages are not part of the install.`);
  showProgress(Number(saved), 1);
}

async function save(): Promise<void> {
  show('saving', 'Saving…');
  await saveGroup('handbook', {
    onProgress({ done, total, bytesDone, bytesTotal }) {
      show('saving', `Saving: ${done} of ${total} pages.`);
      showProgress(bytesDone, bytesTotal);
    },
  });
}

/** Lets the visitor save the group `handbook` of switchyard.config.js. */
export async function setUpHandbook(): Promise<void> {
  const onClick = (selector: string, work: () => Promise<void>): void =>
    find(selector).addEventListener('click', () => {
      work().then(showState, (error: Error) => show('failed', error.message));
    });
  onClick('#save', save);
  onClick('#remove', () => removeGroup('handbook'));
  await showState();
}
