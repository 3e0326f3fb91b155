import { BuildError } from '../BuildError';
import * as check from '../options/checks';
import type { GenerateSWOptions, InjectPartial } from '../types';

/** A web app manifest. Members that are not named here are written as they are. */
export interface WebAppManifest {
  name?: string;
  short_name?: string;
  start_url?: string;
  scope?: string;
  display?: string;
  theme_color?: string;
  background_color?: string;
  icons?: { src: string; sizes?: string; type?: string; purpose?: string }[];
  [member: string]: unknown;
}

/** The options of `switchyard build`, with its flags in camel case. */
export interface SwitchyardOptions
  extends Omit<GenerateSWOptions, 'globDirectory' | 'swDest'>, Partial<InjectPartial> {
  /** The page that answers every route. The default is `index.html`, if the app has no other. */
  appShell?: string | false | undefined;
  /** The page to show when a navigation fails. */
  offlinePage?: string | undefined;
  /** A worker of your own, from Vite's `root`. It is the same as `swSrc`. */
  worker?: string | undefined;
  /** The worker's name in the output folder. The default is `sw.js`. */
  swDest?: string | undefined;
  /** Writes `manifest.webmanifest`, and links it from each page. */
  manifest?: WebAppManifest | false | undefined;
  /** `false` leaves registering the worker to your own code. */
  register?: boolean | undefined;
}

const orFalse =
  (other: check.Check): check.Check =>
  (value, ...rest) =>
    value === false ? undefined : other(value, ...rest);

const ownOptions: check.Fields = {
  appShell: orFalse(check.name),
  manifest: orFalse(check.object),
  offlinePage: check.name,
  register: check.flag,
  swDest: check.name,
  swSrc: check.name,
  worker: check.name,
  globDirectory: check.is("left out, since the plugin takes Vite's build.outDir"),
};

/** Checks the options that the plugin reads itself. The command checks the others. */
export function checkOptions(options: SwitchyardOptions): void {
  const findings: check.Findings = { errors: [], warnings: [] };
  check.object(options, '', findings);
  for (const [name, value] of Object.entries(options ?? {})) {
    if (value !== undefined && Object.hasOwn(ownOptions, name)) {
      ownOptions[name]!(value, name, findings);
    }
  }
  if (findings.errors.length > 0) {
    throw new BuildError(`Check the options of switchyard():\n  ${findings.errors.join('\n  ')}`);
  }
}
