import type { GenerateSWOptions } from '../types';
import type { Program } from '../worker/Program';
import type { Output } from './Output';

/**
 * What the command needs to know about one site that a framework has built. Files are named by
 * their path in the site, with slashes. The user's own options win over all of it.
 */
export interface Framework {
  /** As the report shows it. */
  name: string;
  /** The path that the site was built for, such as `/docs/`. */
  base?: string | undefined;
  /** Whether a file's name changes with its content. It replaces the command's own rules. */
  isHashed?: (file: string) => boolean;
  /** The query parameters that its router adds to requests for static files. */
  ignoredParameters?: string[];
  /** Files that its pages fetch, though their type is not one that the command knows. */
  dataFiles?: RegExp;
  /** Files not to precache, each with a reason that completes "It is left out: …". */
  leaveOut?: [files: RegExp, reason: string][];
  /** The page that is meant to answer every route. */
  appShell?: string | undefined;
  /** A page that can render any route in the browser. It answers when a navigation fails. */
  offlinePage?: string | undefined;
  /** The lines that tell the user where `statement`, which registers the worker, goes. */
  howToRegister?: (statement: string) => string[];
  warnings?: string[];

  // For output that is not served as it lies in its folder.

  /** The site's files in place of the folder's: each path in the site, with its absolute path on disk. */
  files?: ReadonlyMap<string, string>;
  /** The URL that a file is fetched at, where that is not its path. */
  urlOf?: (file: string) => string;
  /** The absolute path for a worker that is served at the top of the site. */
  swDest?: string;
  /** Defaults for the options of a generated worker. */
  options?: Partial<GenerateSWOptions>;
  /** Adds calls to a generated worker, once its precache exists and ahead of all of its routes. */
  addToWorker?:
    ((program: Program, worker: { offlinePage: string | undefined }) => void) | undefined;
  /** Goes on from `addToWorker`, after the precache's route and `runtimeCaching` and ahead of the offline page. */
  addLastRoutes?: Framework['addToWorker'];
}

/** Describes the output if it is this framework's. It may throw a `BuildError`. */
export type Recognizer = (output: Output) => Framework | undefined;
