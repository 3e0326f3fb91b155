import { CheckError } from './CheckError';

const units: Record<string, number> = {
  b: 1,
  kb: 1e3,
  mb: 1e6,
  gb: 1e9,
  kib: 2 ** 10,
  mib: 2 ** 20,
};

export function parseSize(size: number | string, flag: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(String(size).toLowerCase()) ?? [];
  const bytes = Number(amount) * Number(units[unit || 'b']);
  if (Number.isNaN(bytes)) {
    throw new CheckError(`${flag} must be a size such as 500kB or 2MB, not "${size}".`);
  }
  return Math.round(bytes);
}

export function sizeText(bytes: number): string {
  const [unit, digits] = bytes >= 999_950 ? ['MB', 2] : bytes >= 1000 ? ['kB', 1] : ['B', 0];
  return `${(bytes / units[unit.toLowerCase()]!).toFixed(digits)} ${unit}`;
}
