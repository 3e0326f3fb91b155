// Which files a first visit installs, when it may download only so much.
import { gzipSync } from 'node:zlib';
import { BuildError } from '../BuildError';
import { formatSize } from '../formatSize';
import type { Content } from '../manifest/Manifest';
import type { References } from './References';

const UNITS: Record<string, number> = {
  '': 1,
  b: 1,
  kb: 1e3,
  mb: 1e6,
  gb: 1e9,
  kib: 2 ** 10,
  mib: 2 ** 20,
  gib: 2 ** 30,
};

/** The bytes in a budget such as `300kB` or `300000`, or nothing if it is no size. */
export function toBytes(budget: unknown): number | undefined {
  if (typeof budget !== 'string' && typeof budget !== 'number') return undefined;
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/i.exec(String(budget).trim()) ?? [];
  const bytes = Number(amount) * (UNITS[unit.toLowerCase()] ?? NaN);
  return bytes >= 1 ? Math.floor(bytes) : undefined;
}

/** Hosts send these as they are. */
const COMPRESSED =
  /\.(a?png|jpe?g|gif|webp|avif|jxl|woff2?|mp[34]|m4[av]|aac|og[agv]|opus|flac|webm|zip|gz)$/i;

const transferSizes = new WeakMap<Content, number>();

/** The bytes that a file takes to download from a host that gzips. */
export function transferSize(file: Content): number {
  const size =
    transferSizes.get(file) ??
    (COMPRESSED.test(file.path) ? file.size : gzipSync(file.read()).length);
  transferSizes.set(file, size);
  return size;
}

export const totalTransferSize = (files: Iterable<Content>): number =>
  [...files].reduce((sum, file) => sum + transferSize(file), 0);

function tooSmall(essential: ReadonlySet<Content>, budget: number): BuildError {
  const lines = [...essential]
    .sort((one, other) => transferSize(other) - transferSize(one))
    .map((file) => `\n  ${formatSize(transferSize(file)).padStart(9)}  ${file.path}`);
  return new BuildError(
    `The budget is ${formatSize(budget)}, but the files that the site cannot start without come to ${formatSize(totalTransferSize(essential))} gzipped. Raise the budget, or make these smaller:${lines.join('')}`,
  );
}

/**
 * The files to install: the `essential` ones, and as many of `others` as fit. Those that the first
 * pages show or load later come first, and then the pages that they link to, each with what it needs.
 */
export function chooseWithin(
  budget: number,
  essential: ReadonlySet<Content>,
  others: ReadonlySet<Content>,
  references: References,
): Set<Content> {
  const chosen = new Set(essential);
  let left = budget - totalTransferSize(essential);
  if (left < 0) throw tooSmall(essential, budget);

  function addIfRoom(files: Iterable<Content>): void {
    const added = [...files].filter((file) => !chosen.has(file));
    let size = 0;
    for (const file of added) {
      size += transferSize(file);
      if (size > left || !others.has(file)) return;
    }
    left -= size;
    for (const file of added) chosen.add(file);
  }

  addIfRoom(others);
  for (const kind of ['shows', 'mayLoad', 'links'] as const) {
    // A Set's iterator also visits what is added meanwhile, so this goes outwards from the first pages.
    for (const file of chosen) {
      for (const next of references.of(file)[kind]) {
        if (!chosen.has(next)) addIfRoom(references.withNeeds([next], true));
      }
    }
  }
  // A site whose pages come from a server has only its assets here, and nothing says which come first.
  if (essential.size === 0) {
    for (const file of [...others].sort((one, other) => one.size - other.size))
      addIfRoom(references.withNeeds([file], false));
  }
  return chosen;
}
