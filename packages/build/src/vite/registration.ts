// The two ways in which a page registers the worker: the app imports `virtual:pwa-register`, or the
// plugin adds a script of its own to the page.
import { join } from 'node:path';
import type { Rollup } from 'vite';
import { withSlashes } from '../files/toPath';
import { packageFolder } from '../packageFolder';
import { resolveWorkbox } from '../resolver/resolveWorkbox';
import { runEsbuild } from '../worker/runEsbuild';
import type { Places } from './Places';

const VIRTUAL = 'virtual:pwa-register';

export const clientFile = (name: string): string =>
  withSlashes(join(packageFolder(), 'client', name));

const importFrom = (file: string, name: string): string =>
  `import { ${name} } from ${JSON.stringify(clientFile(file))};`;

const hook = (name: string, state: string, framework: string): string => `
  import { ${state} } from '${framework}';
  import { registerSW } from '${VIRTUAL}';
  ${importFrom('hooks.js', name)}
  export const useRegisterSW = ${name}(registerSW, ${state});`;

export const isVirtual = (source: string): boolean =>
  [VIRTUAL, `${VIRTUAL}/react`, `${VIRTUAL}/vue`].includes(source);

/** The source of a virtual module. Without `places`, as in development, it registers nothing. */
export function virtualSource(id: string, places: Places | undefined): string {
  if (id.endsWith('/react')) return hook('forReact', 'useState', 'react');
  if (id.endsWith('/vue')) return hook('forVue', 'ref', 'vue');
  if (!places) return 'export const registerSW = () => async () => {};';
  const args = [places.urlOf(places.worker), places.urlOf('')].map((url) => JSON.stringify(url));
  return `${importFrom('register.js', 'createRegisterSW')}
    export const registerSW = createRegisterSW(${args.join(', ')});`;
}

/** Whether the page that starts with `entry` imports `virtual:pwa-register`, at once or later. */
export function registersItself(entry: Rollup.OutputChunk, bundle: Rollup.OutputBundle): boolean {
  const chunks = new Set([entry]);
  for (const { moduleIds, imports, dynamicImports } of chunks) {
    if (moduleIds.includes(`\0${VIRTUAL}`)) return true;
    for (const name of [...imports, ...dynamicImports]) {
      if (bundle[name]?.type === 'chunk') chunks.add(bundle[name]);
    }
  }
  return false;
}

/** A classic script that registers the worker named by its tag. It is a file, so a strict CSP allows it. */
export async function registrationScript(): Promise<string> {
  const contents = `${importFrom('register.js', 'createRegisterSW')}
    const { worker, scope } = document.currentScript.dataset;
    createRegisterSW(worker, scope)();`;
  const { files } = await runEsbuild('the script that registers the worker', {
    stdin: { contents, resolveDir: packageFolder() },
    absWorkingDir: packageFolder(),
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    format: 'iife',
    target: ['chrome100', 'firefox102', 'safari15.4'],
    conditions: ['module', 'production'],
    plugins: [resolveWorkbox.esbuild()],
  });
  return files[0]!.text;
}
