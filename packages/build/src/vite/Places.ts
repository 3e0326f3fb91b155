import { posix, relative, resolve } from 'node:path';
import type { ResolvedConfig } from 'vite';
import { withSlashes } from '../files/toPath';

const escaped = (file: string): string => file.split('/').map(encodeURIComponent).join('/');

/** Where the app's files are, on disk and by URL, for each of the three forms of Vite's `base`. */
export class Places {
  readonly outDir: string;
  /** The worker's path in `outDir`. */
  readonly worker: string;
  /** The path that the pages are under, or `undefined` if `base` is relative and any will do. */
  readonly base: string | undefined;
  /** `base`, if it is a full URL. The pages are then at the top of the site's own origin. */
  readonly cdn: string | undefined;

  constructor({ base, root, build, environments }: ResolvedConfig, swDest = 'sw.js') {
    this.outDir = resolve(root, (environments.client?.build ?? build).outDir);
    this.worker = withSlashes(relative(this.outDir, resolve(this.outDir, swDest)));
    const folder = base.replace(/\/?$/, '/');
    this.cdn = /^(https?:)?\/\//.test(base) ? folder : undefined;
    this.base = this.cdn ? '/' : base.startsWith('/') ? folder : undefined;
  }

  /** How the page at the path `page` names a file on the site's own origin. */
  urlOf(file: string, page = '/index.html'): string {
    if (this.base) return this.base + escaped(file);
    const up = posix.relative(posix.dirname(posix.join('/', page)), '/');
    return `${up || '.'}/${escaped(file)}`;
  }
}
