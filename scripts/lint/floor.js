// What the oldest supported browsers have, by MDN's compatibility data.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/** By the data's names for them. */
export const floor = { chrome: '100', firefox: '102', safari: '15.4', safari_ios: '15.4' };

// Resolved from the root, since jest runs this file too and has no `import.meta`.
const path = createRequire(join(process.cwd(), 'package.json')).resolve('@mdn/browser-compat-data');

export const compatData = JSON.parse(readFileSync(path, 'utf8'));

/** @param {string | false | undefined} version @param {string} limit */
const isBy = (version, limit) =>
  typeof version === 'string' &&
  version !== 'preview' &&
  version.replace('≤', '').localeCompare(limit, 'en', { numeric: true }) <= 0;

/**
 * The browsers of the floor that lack a feature, such as `compatData.api.Response.json_static`.
 * @returns {string[]}
 */
export function lackedBy(feature) {
  const support = feature?.__compat?.support;
  if (!support) return [];
  const has = ([browser, version]) =>
    [support[browser]]
      .flat()
      .some(
        (entry) =>
          isBy(entry.version_added, version) &&
          !isBy(entry.version_removed, version) &&
          !(entry.flags || entry.prefix || entry.alternative_name),
      );
  return Object.entries(floor)
    .filter((browser) => !has(browser))
    .map((browser) => browser.join(' '));
}
