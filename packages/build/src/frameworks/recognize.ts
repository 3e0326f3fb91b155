import { join } from 'node:path';
import { BuildError } from '../BuildError';
import { astro } from './astro';
import type { Framework, Recognizer } from './Framework';
import { next } from './next';
import { nuxt } from './nuxt';
import { Output } from './Output';
import { svelteKit } from './svelteKit';
import { vitePress } from './vitePress';

const recognizers: Recognizer[] = [next, svelteKit, nuxt, vitePress, astro];

function describe(output: Output): Framework | undefined {
  for (const recognizer of recognizers) {
    const framework = recognizer(output);
    if (framework) return framework;
  }
  return undefined;
}

/** The framework that built the site in `folder`, if it is one that we know. */
export function recognize(folder: string): Framework | undefined {
  const output = new Output(folder);
  const framework = describe(output);
  if (framework || output.has('index.html')) return framework;
  // These frameworks put the site in a subfolder, beside the code of their server.
  for (const inner of ['client', 'public'].map((name) => join(folder, name))) {
    const name =
      (output.has('server') || output.has('nitro.json')) && describe(new Output(inner))?.name;
    if (name) {
      throw new BuildError(
        `${folder} is the whole output of ${name}, and only a part of it is served as files. Name that folder: ${inner}`,
      );
    }
  }
  return undefined;
}
