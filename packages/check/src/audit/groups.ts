// A Switchyard worker stores an `on-request` group only when the visitor saves it. The check presses no
// buttons, so it asks the worker for that itself.
import { askAboutGroups, type GroupsAnswer } from '../browser/inPage';
import type { Visitor } from '../browser/Visitor';
import { pathOf } from '../urls';
import type { Verdicts } from './Findings';
import type { Run } from './Run';

/** The type of the message that `saveGroup` sends. A worker whose script lacks this word is sent none. */
const MESSAGE = 'SWITCHYARD_GROUPS';

export async function saveGroups(
  run: Run,
  visitor: Visitor,
  { page, worker }: { page: string; worker: string },
  { faults }: Verdicts,
): Promise<void> {
  if (!(await run.reference.text(worker)).includes(MESSAGE)) return;
  const tab = await visitor.newTab();
  await tab.visit({ url: page });
  const ask = (request: object): Promise<GroupsAnswer | undefined> =>
    tab.run(askAboutGroups, { type: MESSAGE, ...request });
  const { groups = [] } = (await ask({ action: 'list' })) ?? {};
  for (const { name } of groups.filter(({ install }) => install === 'on-request')) {
    run.settings.onProgress({ stage: `Saving the group ${JSON.stringify(name)}` });
    // Each answer tells how far the save has come.
    let answer = await ask({ action: 'save', name });
    while (answer && !answer.isDone && !answer.error)
      answer = await ask({ action: 'save', name, isFollowUp: true });
    if (answer?.isDone) continue;
    const { url = worker, status, reason = 'no answer' } = answer?.error ?? {};
    faults.add({
      kind: 'install',
      url,
      message: `The group "${name}" could not be saved for offline use.`,
      cause: `The worker stopped at ${pathOf(url)} (${status ?? reason}).`,
      fix: 'Build the worker last, from the files that you deploy, and deploy its sw-files folder too.',
    });
  }
  await tab.close();
}
