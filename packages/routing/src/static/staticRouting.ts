import type { AnyRouter } from '../listen';
import type { DeclaredRule } from './parseRule';

interface StaticRouting {
  readonly declared: DeclaredRule[];
  /** The routers whose routes are to be compiled. */
  readonly compiled: Set<AnyRouter>;
  /** Set where the browser has rules, and so may race a request itself. */
  browserRaces?: { has(event: FetchEvent): Promise<boolean> };
}

/** What `useStaticRouting` was told. Like the browser's rules, it belongs to the worker and not to one router. */
export const staticRouting: StaticRouting = { declared: [], compiled: /* @__PURE__ */ new Set() };
