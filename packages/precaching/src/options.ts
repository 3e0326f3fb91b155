import { assert } from '@switchyard/core';

export interface PrecacheOptions {
  /** How many files are fetched at once. The default is 10. */
  concurrency?: number | undefined;
  /** How often a file is tried again after a failure that may pass. The default is 2. */
  retries?: number | undefined;
  /** A download fails once the install has received nothing for this long. The default is 30. */
  stallSeconds?: number | undefined;
  /** The most earlier releases whose files are kept for open tabs. The default is 2, or with `pinTabs` no limit. */
  keepReleases?: number | undefined;
  /**
   * Gives a tab that stays open across an update its own release's files, also those whose names are
   * not hashed. The default is `false`, which gives it the new release's.
   */
  pinTabs?: boolean | undefined;
}

export type Settings = Readonly<
  Record<'concurrency' | 'retries' | 'stallSeconds', number> &
    Pick<PrecacheOptions, 'keepReleases' | 'pinTabs'>
>;

export const defaults: Settings = {
  concurrency: 10,
  retries: 2,
  stallSeconds: 30,
};

export function withOptions(settings: Settings, options: PrecacheOptions | undefined): Settings {
  const result = { ...settings, pinTabs: !!(options?.pinTabs ?? settings.pinTabs) };
  for (const option of ['concurrency', 'retries', 'stallSeconds', 'keepReleases'] as const) {
    const value = options?.[option] ?? settings[option];
    if (value === undefined) continue;
    result[option] = value;
    const least = option === 'concurrency' ? 1 : 0;
    const isTime = option === 'stallSeconds';
    assert(
      isTime
        ? Number.isFinite(value) && value > 0 && value <= 3600
        : Number.isInteger(value) && value >= least,
      'invalid-option',
      __DEV__ &&
        `Precaching: "${option}" must be ${isTime ? 'a number above 0, up to 3,600' : `a whole number from ${least}`}.`,
      { option },
    );
  }
  return result;
}
