import { readdirSync } from 'node:fs';
import ts from 'typescript';
import { alias, guide, rows } from './guide';
import { checkout, installed, slow } from './project';

const theirFile = (name) => installed(`${name}/index.d.ts`);
const ourFile = (name) => `${checkout}/packages/${name.split('/')[1]}/dist/index.d.ts`;
const uncovered = ['workbox-google-analytics'];
let exportsOf;

beforeAll(() => {
  const files = Object.entries(alias).flatMap(([theirs, ours]) => [
    theirFile(theirs),
    ourFile(ours),
  ]);
  const program = ts.createProgram([...files, ...uncovered.map(theirFile)], {
    noLib: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const isValue = (symbol) =>
    (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol).flags &
    ts.SymbolFlags.Value;
  exportsOf = (file) => {
    const all = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(file)),
    );
    const names = (symbols) => symbols.map(({ name }) => name).sort();
    return {
      values: names(all.filter(isValue)),
      types: names(all.filter((each) => !isValue(each))),
    };
  };
}, slow);

test.each(Object.entries(alias))('the guide accounts for every export of %s', (name, ours) => {
  const [theirs, here] = [theirFile(name), ourFile(ours)].map(exportsOf);
  const lost = (kind) => theirs[kind].filter((each) => !here[kind].includes(each));
  expect(theirs.values).not.toEqual([]);
  expect(rows[name]).toEqual({
    ours,
    absent: [...lost('values'), ...lost('types')].sort(),
  });
});

test('the guide accounts for every Workbox package', () => {
  const listed = [...guide.matchAll(/^\| (`workbox-[^|]+)/gm)].flatMap(([, names]) =>
    names.match(/[a-z-]+/g),
  );
  const all = readdirSync(installed('')).filter((name) => name.startsWith('workbox-'));
  expect(listed).toEqual(expect.arrayContaining(all));
});

test.each(uncovered)('the guide names each runtime export of %s as absent', (name) => {
  const [, listed] = new RegExp(`^\\| \`${name}\` +\\| Absent: ([^.]+)`, 'm').exec(guide);
  expect(listed.match(/\w+/g)).toEqual(exportsOf(theirFile(name)).values);
});
