import { find } from './dom';

const notes: Record<string, string> = {
  normal: 'The server answers at once.',
  slow: 'Each answer takes 2.5 seconds.',
  503: 'The server answers with an error.',
  down: 'The server drops each connection.',
  gone: 'The server has stopped. The worker is on its own.',
};

const RETRY_MS = 2000;

export function setUpSwitch(): void {
  const group = find('#switch');
  const buttons = [...group.querySelectorAll('button')];
  let latest = 0;
  let retry: number | undefined;

  /** Shows the server's mode, after setting it if one is given. */
  async function sync(wanted?: string): Promise<void> {
    const turn = ++latest;
    clearTimeout(retry);
    const mode = await (wanted ? fetch(`/switch?${wanted}`, { method: 'PUT' }) : fetch('/switch'))
      .then((response) => (response.ok ? response.text() : 'gone'))
      .catch(() => 'gone');
    if (turn !== latest) return;
    group.dataset.mode = mode;
    for (const button of buttons)
      button.setAttribute('aria-pressed', String(button.value === mode));
    find('#server-note').textContent = notes[mode] ?? '';
    if (mode === 'gone') retry = setTimeout(() => void sync(), RETRY_MS);
  }

  for (const button of buttons) button.addEventListener('click', () => void sync(button.value));
  // Another tab may have moved the switch, or the terminal stopped the server.
  addEventListener('focus', () => void sync());
  void sync();
}
