import { logger, type RouteHandlerCallbackOptions } from '@switchyard/core';
import { fetchOnce, ignore, keepAlive, SerialQueue, settle } from '@switchyard/core/internal';
import { newClientOf } from '../earlier/ReleaseIndex';
import { openClients } from '../earlier/retire';
import { CODE } from '../install/checkContent';
import { isRetryable, type Failure } from '../install/failure';
import { inParallel, installFiles, type InstallWatcher } from '../install/installFiles';
import { InstallReporter } from '../messages';
import type { Precache } from '../Precache';
import type { DeferredFiles } from '../PrecacheState';
import { handle, paramsOf } from '../serve';
import { hasSuccessor } from '../storage';
import { urlVariations, withOtherSlash, type URLOptions } from '../urlVariations';
import { FileLists, type GroupsManifest, type ListedFile } from './FileLists';
import { addFiles, addUsed, SavedFiles } from './SavedFiles';

declare const self: ServiceWorkerGlobalScope;

/** The `type` of the messages about groups, from a page or from the worker before this one. */
export const GROUPS_MESSAGE = 'SWITCHYARD_GROUPS';

/** Whether a failure is one of a deploy that is under way, or of the network, and so will pass. */
const isPassing = (failure: Failure): boolean =>
  isRetryable(failure) || ['stale', 'superseded'].includes(failure.details?.reason);

/** The deferred files of a release: stores them on use or by group, and takes them over from the last release. */
export class Groups implements DeferredFiles {
  readonly manifest: GroupsManifest;
  readonly saved: SavedFiles;
  readonly lists: FileLists;
  #precache: Precache;
  #hasCaughtUp = false;
  #followings = new SerialQueue();

  constructor(precache: Precache, manifest: GroupsManifest) {
    this.#precache = precache;
    this.manifest = manifest;
    this.saved = new SavedFiles(precache, manifest.id);
    this.lists = new FileLists(manifest);
  }

  load(): Promise<boolean> {
    return this.saved.load();
  }

  matches(url: URL, { mode }: Request): boolean {
    return this.lists.mayHave(url, mode === 'navigate');
  }

  /** The file that answers `href`, and its page's own URL if `href` is one slash away from that. */
  async #find(
    href: string,
    { mayAsk = true, mayBePage = false },
  ): Promise<{ file: ListedFile; pageURL?: string | undefined } | undefined> {
    const options: URLOptions = this.#precache.urlOptions;
    const otherSlash = withOtherSlash(href);
    const candidates = [href, ...(otherSlash ? [otherSlash] : [])].flatMap((spelling) =>
      [...urlVariations(spelling, options)]
        // Each would cost a list. No file is named `.html`, and only a page is named `node.js.html`.
        .filter((url) => url === href || !(mayBePage ? /\/\.html/ : /(\/|\.\w+)\.html/).test(url))
        .map((url) => ({ url, pageURL: spelling === href ? undefined : spelling })),
    );
    for (const { url, pageURL } of candidates) {
      const file = this.saved.own.files[this.saved.manifest.find(url)?.url ?? url];
      if (file) return { file, pageURL };
    }
    for (const { url, pageURL } of mayAsk ? candidates : []) {
      const file = await this.lists.find(url);
      if (file) return { file, pageURL };
    }
  }

  async handle(call: RouteHandlerCallbackOptions): Promise<Response | undefined> {
    const { url, request } = call;
    const event = call.event as FetchEvent;
    const { index } = this.#precache;
    const isNavigation = request.mode === 'navigate';
    // A file that is only prefetched has not been used.
    const isPrefetch =
      request.headers.has('sec-purpose') ||
      (!request.destination && request.mode === 'no-cors' && CODE.test(url.pathname));
    this.saved.isRunning = true;
    await this.load();
    this.#followIfNeeded(event);
    let isOutdated = false;
    // `null` if the lists do not have it, and `undefined` if there is no telling.
    const found = await settle(() =>
      this.#find(url.href, { mayAsk: !isPrefetch, mayBePage: isNavigation }).then(
        (result) => result ?? null,
        ({ details }: Failure) => void (isOutdated = details?.reason === 'superseded'),
      ),
    );

    if (!found || found.file.isOnRequest) {
      if (found === null || !isNavigation) return undefined;
      // The host's page is better than the shell, with which a later route may answer.
      const response = await fetchOnce(event).catch(ignore);
      if (!response || response.status === 404 || response.status >= 500) return undefined;
      if (!isOutdated) return response;
      keepAlive(event, index.noteNetworkPage(newClientOf(event), Promise.resolve(true)));
      keepAlive(event, this.#noteUse([url.href], []));
      return response;
    }

    const { file, pageURL } = found;
    if (file.revision && !isNavigation && (await index.ahead.get(event.clientId))) return undefined;
    const params = { ...paramsOf(this.saved.toReleaseFile(file)), pageURL };
    // Offline, a file that was never stored is left to the later routes, which may have a fallback.
    const response = await handle(this.#precache, { ...call, params }).catch(ignore);
    if (isPrefetch || !response?.ok) return response;
    const { used } = this.saved.own;
    if (!used.includes(file.url)) keepAlive(event, this.#noteUse([file.url], [file]));
    // A player asks for ranges, which cannot be stored.
    if (response.status === 206 && !used.includes(file.url))
      keepAlive(event, this.#store([file.url]));
    // The visitor is reading that page, and expects a reload of it to work offline.
    if (file.page && request.destination === 'script' && !used.includes(file.page))
      keepAlive(event, this.#store([file.page]));
    return response;
  }

  /** Has the next release, if there is one, store what the visitor has come to use since it installed. */
  tellSuccessor(): void {
    const { installing, waiting } = self.registration;
    for (const worker of this.saved.isRunning ? [installing, waiting] : [])
      worker?.postMessage({ type: GROUPS_MESSAGE, action: 'follow' });
  }

  async #noteUse(urls: string[], files: ListedFile[]): Promise<void> {
    await this.saved.use((own) => {
      addUsed(own, urls);
      addFiles(own, files);
    });
    this.tellSuccessor();
  }

  /** Stores the files that are at `urls`, or have taken their place, with all that they need. */
  async #store(urls: readonly string[]): Promise<void> {
    const { lists } = this;
    const roots: ListedFile[] = [];
    await inParallel(
      urls.filter((url) => lists.mayHave(new URL(url), true)),
      this.#precache.settings.concurrency,
      async (url) => {
        const found = await this.#find(url, { mayBePage: !CODE.test(url) });
        const file = found?.file ?? (await lists.findSuccessor(url));
        if (file && !file.isOnRequest) roots.push(file);
      },
    );
    const files = new Set(roots);
    for (const url of roots.flatMap(({ needs = [] }) => needs)) {
      const file = this.saved.own.files[url] ?? (await lists.find(url));
      if (file) files.add(file);
    }
    if (files.size === 0) return;
    await this.#noteUse(
      roots.map(({ url }) => url),
      [...files],
    );
    await this.#download([...files]);
  }

  /**
   * With a `watcher`, a visitor is waiting for all of `files`. Without one, a file that the host will
   * not give, such as a page that now needs a sign-in, is left out. It must not hold up an update.
   */
  async #download(
    files: ListedFile[],
    watcher?: InstallWatcher,
    stopper?: AbortController,
  ): Promise<void> {
    const byURL = new Map(files.map((file) => [file.url, this.saved.toReleaseFile(file)]));
    const wanted = [...byURL.values()].map((file) => ({ ...file, optional: !watcher }));
    const ownStopper = stopper ?? new AbortController();
    const lenient: InstallWatcher = {
      progress: ignore,
      failure: (failure) => isPassing(failure) && ownStopper.abort(failure),
    };
    await installFiles(this.#precache, wanted, watcher ?? lenient, ownStopper);
  }

  /** Stores a group's `files`. What has arrived stays if it fails. */
  async saveGroup(
    name: string,
    files: ListedFile[],
    watcher?: InstallWatcher,
    stopper?: AbortController,
  ): Promise<void> {
    await this.saved.use((own) => {
      addFiles(own, files);
      if (own.groups.some((group) => group.name === name)) return;
      own.groups.push({ name, urls: files.map(({ url }) => url), isComplete: false });
    });
    await this.#download(files, watcher, stopper);
    await this.saved.use(({ groups }) => {
      for (const group of groups) group.isComplete ||= group.name === name;
    });
  }

  /** Stores this release's form of all that the visitor has of other releases. */
  follow(): Promise<void> {
    return this.#followings.run(async () => {
      const all = Object.values(await this.saved.use());
      // What a page needs may be other files in this release.
      const needed = new Set(
        all
          .flatMap(({ files }) => Object.values(files))
          .flatMap(({ url, needs = [] }) => (CODE.test(url) ? [] : needs)),
      );
      const used = new Set(all.flatMap(({ used }) => used).filter((url) => !needed.has(url)));
      const isInstalled = (url: string): boolean => !!this.#precache.manifest.find(url);
      await this.#store([...used].filter((url) => !isInstalled(url)));

      const groups = all.flatMap(({ groups }) => groups.filter(({ isComplete }) => isComplete));
      for (const { name } of this.manifest.groups) {
        if (groups.some((group) => group.name === name))
          await this.saveGroup(name, await this.lists.group(name));
      }
      await this.saved.use((own) => (own.hasFollowed = true));
      if (this.saved.isRunning) await this.forgetOthers();
    });
  }

  /** Makes up, once in each run of the worker, for an install that could not follow. */
  #followIfNeeded(event: FetchEvent): void {
    if (this.saved.own.hasFollowed || this.#hasCaughtUp) return;
    this.#hasCaughtUp = true;
    keepAlive(event, this.follow());
  }

  async install(): Promise<void> {
    const { cacheName, manifest } = this.#precache;
    const reporter = new InstallReporter(cacheName, 0);
    try {
      await this.follow();
    } catch (error) {
      const failure = error as Failure;
      const all = Object.values((await this.saved.use().catch(ignore)) ?? {});
      // The update waits only for the sake of files that the visitor has, and never for good.
      const isOptional =
        !isPassing(failure) || all.every(({ files }) => Object.keys(files).length === 0);
      if (failure.details) reporter.failure(failure, isOptional);
      await reporter.finished();
      if (!isOptional) throw failure;
    }

    try {
      // A static rule answers these unseen, so they count as read if a later release defers them.
      const pages = [...manifest.files.keys()].filter((url) => url.endsWith('.html'));
      if (this.manifest.parts > 0) await this.saved.use((own) => addUsed(own, pages));
      // The page of a first visit was loaded before there was a worker.
      const open = (await openClients())
        .map(({ url }) => url)
        .filter((url) => url.startsWith('http'));
      const isDeferred = (href: string): boolean =>
        ![...urlVariations(href, this.#precache.urlOptions)].some((url) => manifest.find(url));
      await this.#store(open.filter(isDeferred));
    } catch (error) {
      if (__DEV__) logger.warn('Could not store the pages that are open.', error);
    }
  }

  /** Drops what other releases had, once this one has taken it over. Never rejects. */
  async forgetOthers(): Promise<void> {
    await this.saved
      .use((own, all) => {
        if (hasSuccessor() || !own.hasFollowed) return;
        for (const [id, saved] of Object.entries(all)) if (saved !== own) delete all[id];
      })
      .catch(ignore);
  }
}
