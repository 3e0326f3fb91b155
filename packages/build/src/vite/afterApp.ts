// A framework that renders on a server runs several builds, and may prerender pages after the
// client's. Vite then makes the plugins anew for each build, except for those that ask to be shared.
import type { Plugin } from 'vite';

type Task = () => Promise<void>;

const NAME = 'switchyard:after-app';

/** The shared plugins that hold a task back until the whole app is built. */
export function afterAppPlugins(): Plugin[] {
  let held: Task[] | undefined;
  const start: Plugin = {
    name: `${NAME}-start`,
    sharedDuringBuild: true,
    buildApp: {
      order: 'pre',
      async handler() {
        held = [];
      },
    },
  };
  const end: Plugin = {
    name: NAME,
    sharedDuringBuild: true,
    api: async (task: Task) => (held ? held.push(task) : task()),
    // In a plain app, no build has started when this runs, so its task is never held.
    buildApp: {
      order: 'post',
      async handler() {
        const tasks = held ?? [];
        held = undefined;
        for (const task of tasks) await task();
      },
    },
  };
  return [start, end];
}

/** Runs `task` when the app is built, which may be now. `plugins` are those of the current build. */
export async function afterApp(plugins: readonly Plugin[], task: Task): Promise<void> {
  const run = plugins.find(({ name }) => name === NAME)?.api as
    ((task: Task) => unknown) | undefined;
  await (run ? run(task) : task());
}
