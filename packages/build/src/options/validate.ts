import { types } from 'node:util';
import { BuildError } from '../BuildError';
import type { GeneratePartial } from '../types';
import { toBytes } from '../release/budget';
import * as check from './checks';
import { globs } from './globs';
import { partition, runtimeCaching } from './runtimeCaching';

const texts = check.listOf(check.text);
const regExps = check.listOf(check.regExp);

const entry = check.shape(
  { url: check.name, revision: check.textOrNull, integrity: check.text, optional: check.flag },
  ['url'],
);

const base = {
  additionalManifestEntries: check.listOf((value, ...rest) =>
    (check.isText(value) ? check.name : entry)(value, ...rest),
  ),
  dontCacheBustURLsMatching: check.regExp,
  manifestTransforms: check.listOf(check.callback),
  maximumFileSizeToCacheInBytes: check.amount,
  modifyURLPrefix: check.recordOf(check.text),
};

const glob = {
  globDirectory: check.text,
  globFollow: check.flag,
  globIgnores: globs,
  globPatterns: globs,
  globStrict: check.withoutEffect('what cannot be read is left out, with a warning'),
  templatedURLs: check.recordOf((value, ...rest) =>
    (Array.isArray(value) ? globs : check.text)(value, ...rest),
  ),
};

const release = {
  budget: check.is(
    'a size such as "300kB", or a number of bytes',
    (value) => toBytes(value) !== undefined,
  ),
  groups: check.recordOf(
    check.shape(
      { globPatterns: globs, globIgnores: globs, install: check.oneOf(['on-use', 'on-request']) },
      ['globPatterns', 'install'],
    ),
  ),
  verify: check.is(
    'true, false or "strict"',
    (value) => typeof value === 'boolean' || value === 'strict',
  ),
};

const killSwitchOptions = check.shape({
  also: texts,
  alwaysAsk: check.flag,
  deleteQueue: check.flag,
  keep: texts,
  query: check.is(
    'a query string such as "kill-sw=true"',
    (value) => check.isText(value) && value.replace(/^\?/, '').split('&').every(Boolean),
  ),
});

const generate: check.Fields = {
  ...release,
  babelPresetEnvTargets: check.withoutEffect(
    'the worker is built for Chrome 100, Firefox 102 and Safari 15.4',
  ),
  cacheId: check.textOrNull,
  cleanupOutdatedCaches: check.flag,
  clientsClaim: check.flag,
  directoryIndex: check.textOrNull,
  disableDevLogs: check.flag,
  ignoreURLParametersMatching: regExps,
  importScripts: texts,
  inlineWorkboxRuntime: check.withoutEffect('the worker is always one file', true),
  killSwitch: (value, ...rest) =>
    (check.isObject(value) ? killSwitchOptions : check.flag)(value, ...rest),
  mode: check.textOrNull,
  navigateFallback: check.textOrNull,
  navigateFallbackAllowlist: regExps,
  navigateFallbackDenylist: regExps,
  navigateFallbackStepAside: check.flag,
  navigationPreload: check.flag,
  offlineGoogleAnalytics: check.withoutEffect(
    'to send analytics later, add a runtimeCaching route with backgroundSync',
    false,
  ),
  partition,
  pinTabs: check.flag,
  runtimeCaching,
  skipWaiting: check.flag,
  sourcemap: check.flag,
  staticRouting: check.flag,
  swDest: check.name,
};

const inject = { ...release, injectionPoint: check.name, swDest: check.name, swSrc: check.name };

const conditions = check.listOf(
  check.is('a string, a RegExp or a function', check.isText, types.isRegExp, check.isFunction),
);

const webpack = {
  chunks: texts,
  exclude: conditions,
  excludeChunks: texts,
  include: conditions,
  mode: check.textOrNull,
};

const preloadProblem = ({ navigationPreload, runtimeCaching }: GeneratePartial): string | false =>
  Boolean(navigationPreload) &&
  !runtimeCaching?.length &&
  'navigationPreload needs a runtimeCaching route that takes navigations, to use the preload. Add such a route, or remove navigationPreload.';

const checks = {
  getManifest: check.shape({ ...base, ...glob }, ['globDirectory']),
  generateSW: check.provided(
    check.shape({ ...base, ...glob, ...generate }, ['swDest']),
    preloadProblem,
  ),
  injectManifest: check.shape({ ...base, ...glob, ...inject }, [
    'globDirectory',
    'swDest',
    'swSrc',
  ]),
  GenerateSW: check.provided(
    check.shape({ ...base, ...webpack, ...generate, importScriptsViaChunks: texts }),
    preloadProblem,
  ),
  InjectManifest: check.shape(
    {
      ...base,
      ...webpack,
      ...inject,
      compileSrc: check.flag,
      webpackCompilationPlugins: check.listOf(check.anything),
    },
    ['swSrc'],
  ),
  'switchyard build': check.shape({ ...base, ...glob, ...generate, framework: check.flag }),
  'switchyard build with your own worker': check.shape({
    ...base,
    ...glob,
    ...inject,
    framework: check.flag,
    mode: check.textOrNull,
    sourcemap: check.flag,
  }),
};

const SHOWN_ERRORS = 20;

/** Throws all that is wrong with the options at once, or gives the warnings. They came from `file`. */
export function validate(caller: keyof typeof checks, options: unknown, file?: string): string[] {
  const findings: check.Findings = { errors: [], warnings: [] };
  checks[caller](options, '', findings);
  if (findings.errors.length > 0) {
    const shown = findings.errors.slice(0, SHOWN_ERRORS);
    const more = findings.errors.length - shown.length;
    if (more > 0) shown.push(`There are ${more} more.`);
    throw new BuildError(
      `Check the options of ${caller}${file ? `, in ${file}` : ''}:\n  ${shown.join('\n  ')}`,
    );
  }
  return findings.warnings;
}
