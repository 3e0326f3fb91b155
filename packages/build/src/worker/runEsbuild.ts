import type { BuildOptions, Message, OutputFile } from 'esbuild';
import { BuildError } from '../BuildError';

export interface Built {
  files: OutputFile[];
  warnings: string[];
}

const describe = ({ location, text }: Message): string =>
  location ? `${location.file}:${location.line}:${location.column + 1}: ${text}` : text;

/** Builds in memory. `what` names the input to the user. */
export async function runEsbuild(what: string, options: BuildOptions): Promise<Built> {
  // Loaded late, as a manifest alone does not need it.
  const { build } = await import('esbuild');
  try {
    const { outputFiles, warnings } = await build({ ...options, write: false, logLevel: 'silent' });
    return { files: outputFiles, warnings: warnings.map(describe) };
  } catch (cause) {
    const { errors } = cause as { errors?: Message[] };
    if (!errors) throw cause;
    const lines = [`Could not compile ${what}:`, ...errors.map(describe)];
    throw new BuildError(lines.join('\n  '), { cause });
  }
}
