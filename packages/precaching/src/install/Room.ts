import { digest, ignore, settle } from '@switchyard/core/internal';
import { dropEarlier } from '../earlier/retire';
import { keyOf, type ReleaseFile } from '../Manifest';
import type { PrecacheState } from '../PrecacheState';
import type { FailedForRoom, ReleaseRecord } from '../releaseRecord';
import { deleteKeys, putFile } from '../storage';
import { sizeIn } from './contentHash';

const MIB = 1_048_576;

export const sum = (numbers: readonly number[]): number =>
  numbers.reduce((total, number) => total + number, 0);

/** Where the browser does not say, there is no limit. Chromium always reports 10 GiB of room. */
async function estimate(): Promise<{ quota: number; usage: number }> {
  const { quota = Infinity, usage = 0 } =
    (await settle(() => navigator.storage?.estimate?.())) ?? {};
  return { quota, usage };
}

/** Whether `bytes` more would fit the quota. Only a write can show that in Chromium, so this makes one. */
export async function hasRoomFor(cacheName: string, bytes: number): Promise<boolean> {
  const { quota, usage } = await estimate();
  if (bytes > quota - usage) return false;
  const key = `${location.href}/room`;
  const piece = new Blob([new Uint8Array(Math.min(bytes, MIB))]);
  const filler = new Blob(Array<Blob>(Math.ceil(bytes / MIB)).fill(piece)).slice(0, bytes);
  const error = await putFile(cacheName, key, new Response(filler)).catch(
    (thrown: Error) => thrown,
  );
  await deleteKeys(cacheName, [key]).catch(ignore);
  return error?.name !== 'QuotaExceededError';
}

/** Finds room for one install, and takes none for a release that could not fit anyway. */
export class Room {
  /** The sizes of the files that are still to be stored, or 0 where that is not known. */
  readonly missing: Map<ReleaseFile, number>;
  #precache: PrecacheState;
  #files: readonly ReleaseFile[];
  #record: ReleaseRecord;
  #steps: Promise<unknown>[] = [];
  /** A usage that has been found to be too much. */
  #limit: number | undefined;

  /** `record.hashes` is to be kept up as files are stored. */
  constructor(
    precache: PrecacheState,
    files: readonly ReleaseFile[],
    record: ReleaseRecord,
    stored: ReadonlySet<string>,
  ) {
    this.#precache = precache;
    this.#files = files;
    this.#record = record;
    const missing = files.filter((file) => !file.optional && !stored.has(keyOf(file)));
    this.missing = new Map(missing.map((file) => [file, sizeIn(file.hash)]));
  }

  /** Whether the install is known to fail: because it has, with as little room, or by the build's sizes. */
  async isHopeless(): Promise<boolean> {
    const { failedForRoom: last } = this.#record;
    if (last && last.release === (await this.#id()))
      return !(await hasRoomFor(this.#precache.cacheName, last.bytes));
    return !(await this.#fits(this.#bytesMissing(0)));
  }

  /** What tells the next install not to try. Call it once the files have been deleted again. */
  async failure(): Promise<FailedForRoom | undefined> {
    const bytes = (this.#limit ?? 0) - (await estimate()).usage;
    return bytes > 0 ? { release: await this.#id(), bytes } : undefined;
  }

  /** Gives a function for a file's write to call whenever it finds the quota full. That says whether to try again. */
  makerFor(file: ReleaseFile): () => Promise<boolean> {
    const precache = this.#precache;
    const steps = [
      () => dropEarlier(precache, false),
      () => dropEarlier(precache, true),
      (bytes: number) => precache.parts.freeStorage?.({ bytes }),
    ];
    let next = 0;
    return async () => {
      const index = next++;
      const step = steps[index];
      const { usage } = await estimate();
      // A browser that reports no usage shows no limit. Room that another file's write has made
      // since then must not count against the limit.
      if (usage) this.#limit = Math.max(this.#limit ?? 0, usage + (this.missing.get(file) ?? 0));
      // A file of unknown size is taken to be like the others.
      const known = this.#files
        .map((each) => this.missing.get(each) ?? this.#sizeOf(keyOf(each)))
        .filter(Boolean);
      const bytes = this.#bytesMissing(sum(known) / known.length || 0);
      // Only the first step costs the visitor nothing.
      if (!step || (index > 0 && (file.optional || !(await this.#fits(bytes))))) return false;
      await (this.#steps[index] ??= Promise.resolve(step(bytes)));
      return true;
    };
  }

  #id(): Promise<string> {
    return digest(256, new TextEncoder().encode(this.#files.map(keyOf).join()));
  }

  #sizeOf(key: string): number {
    return sizeIn(this.#record.hashes[key]);
  }

  #bytesMissing(guess: number): number {
    return sum([...this.missing.values()].map((size) => size || guess));
  }

  /** Whether `bytes` more would fit beside the running release, if all else gave way. */
  async #fits(bytes: number): Promise<boolean> {
    const stored = this.#files.filter((file) => !this.missing.has(file)).map(keyOf);
    const kept = [...new Set([...(this.#record.active ?? []), ...stored])];
    const needed = bytes + sum(kept.map((key) => this.#sizeOf(key)));
    return bytes === 0 || needed <= Math.min((await estimate()).quota, this.#limit ?? Infinity);
  }
}
