// Finds the variables that code would not find in a service worker.
import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import type * as Esbuild from 'esbuild';

/**
 * What a service worker has beyond JavaScript itself. `origin` is left out on purpose: in a route it
 * is far more likely to be a variable of the configuration than the global.
 */
const PLATFORM =
  `self caches clients registration serviceWorker cookieStore skipWaiting importScripts location
  navigator fetch crypto indexedDB performance scheduler fonts trustedTypes isSecureContext
  crossOriginIsolated addEventListener removeEventListener dispatchEvent setTimeout clearTimeout
  setInterval clearInterval queueMicrotask structuredClone reportError atob btoa createImageBitmap
  arguments Iterator Temporal Float16Array Request Response Headers Blob File FileReader FormData
  Cache CacheStorage Client Clients WindowClient Notification Crypto CryptoKey SubtleCrypto
  BroadcastChannel MessageChannel MessagePort WebSocket EventSource EventTarget Event ImageData
  ImageBitmap FontFace Path2D CompressionStream DecompressionStream ByteLengthQueuingStrategy
  CountQueuingStrategy QuotaExceededError`.split(/\s+/);
const PLATFORM_FAMILIES =
  /^(on[a-z]+$|(URL|IDB|DOM|Abort|Text(En|De)coder|(Readable|Writable|Transform)Stream|ServiceWorker|Worker|Offscreen|Performance|Push|FileSystem)([A-Z][a-z]\w*)?$|[A-Z]\w+Event$)/;

const MARK = '__switchyard_free_';

/** The variables that `code` uses but does not declare. esbuild's `define` replaces just those. */
function freeNames(code: string, isCandidate: (name: string) => boolean): string[] {
  // Loaded late, as a manifest alone does not need it.
  const { transformSync } = createRequire(import.meta.url)('esbuild') as typeof Esbuild;
  const words = new Set(code.match(/(?<![\p{ID_Continue}$])[\p{ID_Start}_$][\p{ID_Continue}$]*/gu));
  const names = [...words].filter((word) => isCandidate(word) && canBeVariable(word));
  const define = Object.fromEntries(names.map((name, index) => [name, MARK + index]));
  const marked = transformSync(code, { define, logLevel: 'silent' }).code;
  const indexesAfter = (start: string): string[] =>
    [...marked.matchAll(new RegExp(`${start}${MARK}(\\d+)`, 'g'))].map((match) => match[1]!);
  // Code that asks `typeof name` is ready for its absence.
  const guarded = new Set(indexesAfter('typeof '));
  return [...new Set(indexesAfter(''))]
    .filter((index) => !guarded.has(index))
    .map((index) => names[Number(index)]!);
}

function canBeVariable(word: string): boolean {
  try {
    // Only parsed, to rule out keywords.
    new Function(`'use strict'; async () => { let ${word}; }`);
    return true;
  } catch {
    return false;
  }
}

/** Those of the variables in `code`, a script, that neither it nor a service worker defines. */
export function undefinedNames(code: string): string[] {
  const language = runInNewContext('Object.getOwnPropertyNames(globalThis)') as string[];
  const known = new Set([...language, ...PLATFORM]);
  return freeNames(code, (name) => !known.has(name) && !PLATFORM_FAMILIES.test(name));
}
