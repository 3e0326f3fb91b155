// A worker has no `process.env` and no `import.meta.env`. Sources that were written for an app's
// bundler read them, and would throw as they start.
import { undefinedNames } from './undefinedNames';

const OBJECTS = { 'process.env': '__switchyard_process', 'import.meta.env': '__switchyard_meta' };

export type Defines = Record<string, string>;

/** The constants of Create React App, Vue CLI and Vite whose values the build knows. */
export function knownConstants(mode: string | null, base: string): Defines {
  const values = {
    'process.env.PUBLIC_URL': base.replace(/\/$/, ''),
    'process.env.BASE_URL': base,
    'import.meta.env.BASE_URL': base,
    'import.meta.env.MODE': mode ?? 'development',
    'import.meta.env.PROD': mode === 'production',
    'import.meta.env.DEV': mode !== 'production',
    'import.meta.env.SSR': false,
  };
  return Object.fromEntries(Object.entries(values).map(([key, is]) => [key, JSON.stringify(is)]));
}

/** Leaves a mark in the bundle wherever it reads any other constant. */
export const markOthers: Defines = OBJECTS;

/** Makes every other constant `undefined`. The machine's own environment may hold secrets. */
export const emptyOthers: Defines = { 'process.env': '{}', 'import.meta.env': '{}' };

/** The constants that a bundle made with `markOthers` reads, as its source spells them. */
export const othersIn = (code: string): string[] => [
  ...new Set(
    Object.entries(OBJECTS).flatMap(([object, mark]) =>
      [...code.matchAll(new RegExp(`${mark}(\\.[\\w$]+)?`, 'g'))].map(
        ([, property = '']) => object + property,
      ),
    ),
  ),
];

const ONLY_ELSEWHERE =
  /^(window|document|localStorage|sessionStorage|XMLHttpRequest|process|global|Buffer|require|module|__dirname|__filename)$/;

/** What the bundle `code`, made from the file `swSrc`, will not find when it runs. */
export function environmentWarnings(code: string, constants: string[], swSrc: string): string[] {
  // An imported script may define any name.
  const mayImport = code.includes('importScripts(');
  const names = undefinedNames(code).filter((name) => !mayImport || ONLY_ELSEWHERE.test(name));
  return [
    ...constants.map(
      (name) =>
        `${swSrc} reads ${name}, which is undefined in the worker: the build copies nothing from its environment. Write the value in the source, or import it from a module.`,
    ),
    ...names.map(
      (name) =>
        `${swSrc} uses the variable ${name}, which a service worker does not have, so that code will throw if it runs. Declare or import it. If it is a global after all, write self.${name}.`,
    ),
  ];
}
