// Decides what went wrong in an offline visit, by comparing it with the same visit online.
import type { View } from '../browser/inPage';
import type { PageRequest } from '../browser/Requests';
import type { Visit } from '../browser/Tab';
import type { Step } from '../types';

export interface Trouble {
  /** Why the page did not open, or what it showed in place of its content. */
  page: string | undefined;
  /** Whether a client router gave up and loaded the whole page. */
  reloaded: boolean;
  /** Failed requests that the page needs. */
  requests: PageRequest[];
  /** Failed requests that it can do without. */
  harmless: PageRequest[];
  errors: string[];
  /** Errors on a page on which a request failed as expected, and which may follow from that. */
  excusedErrors: string[];
}

export const isFaulty = ({ page, requests, errors }: Trouble): boolean =>
  page !== undefined || requests.length > 0 || errors.length > 0;

/** Numbers are left out, since they are so often a time or a count. */
const wordsOf = (text: string): string[] => text.toLowerCase().match(/\p{L}+/gu) ?? [];

const errorKey = (message: string): string => message.replace(/\d+/g, '0');

const pathKey = ({ method, url }: PageRequest): string => `${method} ${new URL(url).pathname}`;

function describe({ title, heading, text }: View): string {
  const shown = (heading || text.trim() || title).replace(/\s+/g, ' ');
  return shown ? `"${shown.length > 60 ? `${shown.slice(0, 60)}…` : shown}"` : 'an empty page';
}

/** What the site does online. */
export class Baseline {
  private readonly visits = new Map<Step, Visit[]>();
  private readonly errors = new Set<string>();
  private readonly failedPaths = new Set<string>();
  private readonly failedURLs = new Set<string>();
  private readonly types = new Map<string, string>();
  /** On how many pages each word appears. */
  private readonly wordCounts = new Map<string, number>();
  private pageCount = 0;

  constructor(private readonly isIgnored: (url: string) => boolean) {}

  add(visits: Map<Step, Visit>): void {
    for (const [step, visit] of visits) {
      const earlier = this.visits.get(step) ?? [];
      this.visits.set(step, [...earlier, visit]);
      for (const { message } of visit.errors) this.errors.add(errorKey(message));
      for (const request of visit.requests) {
        if (request.failure) {
          this.failedPaths.add(pathKey(request));
          this.failedURLs.add(request.url);
        } else if (request.type) this.types.set(request.url, request.type);
      }
      if (step.from !== undefined || earlier.length > 0 || visit.failure) continue;
      this.pageCount++;
      for (const word of new Set(wordsOf(visit.view.text))) {
        this.wordCounts.set(word, (this.wordCounts.get(word) ?? 0) + 1);
      }
    }
  }

  /** Whether this step opened its page each time. */
  works(step: Step): boolean {
    return this.visits.get(step)!.every(({ failure, skipped }) => !failure && !skipped);
  }

  hasSucceeded(url: string): boolean {
    return this.types.has(url);
  }

  /**
   * Whether a view has the page's title, its heading, and half of the words that set it apart from
   * the site's layout. What differed between two online visits is not required.
   */
  looksRight(step: Step, view: View): boolean {
    const views = this.visits.get(step)!.map((visit) => visit.view);
    const stable = (part: 'title' | 'heading' | 'text'): string[] => {
      const sets = views.map((each) => new Set(wordsOf(each[part])));
      return [...sets[0]!].filter((word) => sets.every((set) => set.has(word)));
    };
    const share = (words: string[], text: string): number => {
      const shown = new Set(wordsOf(text));
      return words.length === 0 ? 1 : words.filter((word) => shown.has(word)).length / words.length;
    };
    const isLayout = (word: string): boolean =>
      (this.wordCounts.get(word) ?? 0) > Math.max(1, this.pageCount / 2);
    const own = stable('text').filter((word) => !isLayout(word));
    return (
      share(stable('title'), view.title) === 1 &&
      share(stable('heading'), `${view.heading} ${view.text}`) === 1 &&
      share(own.length > 0 ? own : stable('text'), view.text) >= 0.5
    );
  }

  compare(step: Step, visit: Visit): Trouble {
    const online = this.visits.get(step)!.at(-1)!;
    const failed = visit.requests
      .filter(({ isPage }) => !isPage)
      .map((request) => this.withWrongType(request))
      .filter(({ failure }) => failure);
    const isExcused = failed.some(({ url }) => this.isIgnored(url));
    const unexpected = failed.filter((each) => !this.isIgnored(each.url) && !this.alsoFails(each));

    let page = visit.failure;
    // Without its API a page may show something else, but it must still be that page's document.
    const mayDiffer = isExcused && !this.hasOtherDocument(step, visit);
    if (!page && !mayDiffer && !this.looksRight(step, visit.view)) {
      const [shown, wanted] = [describe(visit.view), describe(online.view)];
      page =
        shown === wanted
          ? 'its title or most of its text is not what it shows online'
          : `it shows ${shown} in place of ${wanted}`;
    }
    // What failed in a document that the router then replaced with the right page has done no harm.
    const reloaded = !page && online.loader === undefined && visit.loader !== undefined;
    const matters = ({ loader }: { loader: string | undefined }): boolean =>
      !reloaded || loader === visit.loader;
    const requests = unexpected.filter((each) => !each.isOptional && matters(each));

    const errors = visit.errors
      .filter(matters)
      .map(({ message }) => message)
      .filter((message) => !this.errors.has(errorKey(message)))
      // Looking for a new worker fails offline, as it must.
      .filter((message) => !/Failed to (update|register) a ServiceWorker/.test(message))
      // These only repeat that a request failed, and that request has been judged above.
      .filter((message) => failed.length === 0 || !/: Failed to fetch$/.test(message));
    return {
      page,
      reloaded,
      requests,
      harmless: unexpected.filter((each) => !requests.includes(each)),
      errors: isExcused ? [] : errors,
      excusedErrors: isExcused ? errors : [],
    };
  }

  private hasOtherDocument(step: Step, visit: Visit): boolean {
    const digestIn = ({ requests }: Visit): string | undefined =>
      requests.findLast(({ isPage }) => isPage)?.digest;
    const digest = digestIn(visit);
    const online = [...this.visits].flatMap(([{ url }, visits]) =>
      url === step.url ? visits.flatMap((each) => digestIn(each) ?? []) : [],
    );
    return digest !== undefined && online.length > 0 && !online.includes(digest);
  }

  /** A query may differ with each request, so for a URL that is new, the path decides. */
  private alsoFails(request: PageRequest): boolean {
    if (this.failedURLs.has(request.url)) return true;
    return !this.types.has(request.url) && this.failedPaths.has(pathKey(request));
  }

  /** A catch-all fallback answers scripts and data with a page, and with a status of 200. */
  private withWrongType(request: PageRequest): PageRequest {
    const wanted = this.types.get(request.url) ?? 'text/html';
    return !request.failure && request.type === 'text/html' && wanted !== 'text/html'
      ? { ...request, failure: `HTML in place of ${wanted}` }
      : request;
  }
}
