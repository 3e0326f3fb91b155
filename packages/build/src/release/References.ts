// Which of a site's files each page, script and style refers to. It reads names, and runs nothing.
import { posix } from 'node:path';
import type { Content } from '../manifest/Manifest';

export interface FileReferences {
  /** What it cannot run without. */
  needs: Content[];
  /** The pictures that a page shows at once. */
  shows: Content[];
  /** What a script or style may load later. */
  mayLoad: Content[];
  /** The pages that a page links to. */
  links: Content[];
}

export const isPage = ({ path }: Content): boolean => /\.html?$/i.test(path);

const TAG = /<(a|link|img|script)\s[^>]*>/gi;
const CODE_NAME = /(?<=["'`(=\s])[\w@~./%[\]()+-]{1,300}\.(?:m?js|css|wasm)(?![\w.])/g;
const ASSET_NAME = /(?<=["'`(])[\w@~./%[\]+-]{1,300}\.[a-z][a-z\d]{1,4}(?=["'`)?#])/g;
const STATIC_IMPORT = /(?:\bfrom|\bimport|@import\s+url\(?)\s*["']([^"'\n]{1,300})["']/g;

const attribute = (tag: string, name: string): string =>
  new RegExp(`\\s${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)'|([^\\s>]*))`, 'i')
    .exec(tag)
    ?.slice(1)
    .join('') ?? '';

/** Takes the escapes out of a URL. A text with a stray `%` stays as it is. */
export function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The data files that a client-side router loads for a page, in Next.js, Nuxt and SvelteKit. */
const DATA_FILE =
  /^(?:_next\/data\/[^/]+\/(.*?)(?:(?<=\/)index)?\.json|(.*?)(?:\/?(?:_payload\.json|__data\.json|__next\.[^/]*\.txt|index\.(?:txt|rsc))|\.txt|\.rsc))$/;

export class References {
  readonly #byPath: Map<string, Content>;
  readonly #known = new Map<Content, FileReferences>();
  readonly #byName = new Map<string, Content[]>();
  readonly #dataFiles = new Map<string, Content[]>();

  constructor(files: readonly Content[]) {
    this.#byPath = new Map(files.map((file) => [file.path, file]));
    const add = (index: Map<string, Content[]>, key: string, file: Content): void => {
      if (!index.has(key)) index.set(key, []);
      index.get(key)!.push(file);
    };
    for (const file of files) {
      if (!isPage(file)) add(this.#byName, posix.basename(file.path), file);
      const route = DATA_FILE.exec(file.path)?.slice(1).join('');
      if (route !== undefined) add(this.#dataFiles, route, file);
    }
  }

  of(file: Content): FileReferences {
    const references = this.#known.get(file) ?? this.#read(file);
    this.#known.set(file, references);
    return references;
  }

  /** `files` and all that they need, however indirectly. */
  withNeeds(files: Iterable<Content>, withPictures: boolean): Set<Content> {
    const all = new Set(files);
    for (const file of all) {
      const { needs, shows } = this.of(file);
      for (const each of withPictures ? [...needs, ...shows] : needs) all.add(each);
    }
    return all;
  }

  /** VitePress loads `x.lean.js` with a page, and `x.js` in place of both on a click. */
  routeScriptOf(script: Content): Content | undefined {
    const path = script.path.replace(/\.lean\.js$/, '.js');
    return path === script.path ? undefined : this.#byPath.get(path);
  }

  /** The file that a URL in `from` names. An absolute one may start with a base path that is not known here. */
  #resolve(url: string, from: Content): Content | undefined {
    if (/^([a-z][a-z\d+.-]*:|\/\/|#|$)/i.test(url)) return undefined;
    const path = decode(url.replace(/[?#].*/, ''));
    const names = posix
      .join(path.startsWith('/') ? '/' : `/${posix.dirname(from.path)}`, path)
      .split('/');
    for (let start = 1; start < (path.startsWith('/') ? Math.min(names.length, 5) : 2); start++) {
      const tail = names.slice(start).join('/');
      for (const each of [tail, `${tail}.html`, posix.join(tail, 'index.html')]) {
        const file = this.#byPath.get(each);
        if (file) return file;
      }
    }
    // Bundlers also name a file from the folder that they put all of theirs in.
    const named = this.#byName
      .get(posix.basename(path))
      ?.filter((file) => `/${file.path}`.endsWith(`/${path}`));
    return named?.length === 1 ? named[0] : undefined;
  }

  #read(file: Content): FileReferences {
    const references: FileReferences = { needs: [], shows: [], mayLoad: [], links: [] };
    if (!isPage(file) && !/\.(m?js|css)$/i.test(file.path)) return references;
    const seen = new Set([file]);
    const add = (kind: keyof FileReferences, found: Content | undefined): void => {
      if (!found || seen.has(found) || isPage(found) !== (kind === 'links')) return;
      seen.add(found);
      references[kind].push(found);
      add(kind, this.routeScriptOf(found));
    };
    const addURL = (kind: keyof FileReferences, url: string): void =>
      add(kind, this.#resolve(url, file));
    const text = file.read().toString();

    if (!isPage(file)) {
      for (const [, url] of text.matchAll(STATIC_IMPORT)) addURL('needs', url!);
      // A style names a font for every script and language, and a page uses few of them.
      const later = (text.match(ASSET_NAME) ?? []).filter(
        (url) => !/\.(woff2?|[ot]tf|eot)$/.test(url),
      );
      for (const url of later) addURL('mayLoad', url);
      return references;
    }

    const rest = text.replace(TAG, (tag, name: string) => {
      const [rel, href, src] = ['rel', 'href', 'src'].map((key) => attribute(tag, key)) as [
        string,
        string,
        string,
      ];
      if (/^a$/i.test(name)) addURL('links', href);
      else if (/^script$/i.test(name)) addURL('needs', src);
      else if (/^img$/i.test(name))
        addURL(attribute(tag, 'loading') === 'lazy' ? 'mayLoad' : 'shows', src);
      else if (/stylesheet|preload/i.test(rel)) addURL('needs', href);
      else if (/icon|manifest/i.test(rel)) addURL('shows', href);
      return '';
    });
    // Such as an inline script's imports, and the modules of Astro's islands.
    for (const url of rest.match(CODE_NAME) ?? []) addURL('needs', url);
    const route = file.path.replace(/(^|\/)index\.html?$|\.html?$/i, '');
    for (const data of this.#dataFiles.get(route) ?? []) add('needs', data);
    return references;
  }
}
