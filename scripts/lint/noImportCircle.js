// An ESLint rule: no file of a package leads back to itself, even by imports of types alone.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';

/** The source file that `specifier` names, if it is in the same package as `file`. */
function resolveImport(file, specifier) {
  const [, sources, name] = /^(.*[\\/]packages[\\/]([^\\/]+)[\\/]src)[\\/]/.exec(file) ?? [];
  const [scope, packageName, ...subpath] = specifier.split('/');
  const isOwnName = scope === '@switchyard' && packageName === name;
  if (!isOwnName && !specifier.startsWith('.')) return undefined;
  const base = isOwnName ? join(sources, ...subpath) : join(dirname(file), specifier);
  return [`${base.replace(/\.[jt]s$/, '')}.ts`, join(base, 'index.ts')].find(existsSync);
}

const importsIn = (file, text) =>
  ts
    .preProcessFile(text)
    .importedFiles.map(({ fileName, pos }) => ({ target: resolveImport(file, fileName), pos }))
    .filter(({ target }) => target);

const known = new Map();

function targetsOf(file) {
  const { mtimeMs } = statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs) {
    const targets = importsIn(file, readFileSync(file, 'utf8')).map(({ target }) => target);
    known.set(file, { mtimeMs, targets });
  }
  return known.get(file).targets;
}

/** The shortest way from `start` to `goal`, both included. */
function wayBetween(start, goal) {
  const ways = new Map([[start, [start]]]);
  for (const [file, way] of ways) {
    if (file === goal) return way;
    for (const next of targetsOf(file)) if (!ways.has(next)) ways.set(next, [...way, next]);
  }
  return undefined;
}

export const noImportCircle = {
  meta: {
    type: 'problem',
    schema: [],
    messages: { circle: 'This import leads back here: {{way}}. Move what is shared out.' },
  },
  create: (context) => ({
    Program() {
      const { filename, sourceCode } = context;
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const way = wayBetween(target, filename)?.map((file) => relative(dirname(filename), file));
        if (!way) continue;
        const loc = sourceCode.getLocFromIndex(pos);
        context.report({ loc, messageId: 'circle', data: { way: way.join(' > ') } });
      }
    },
  }),
};
