import type { Candidate } from './candidates';
import { originParts, pagePatterns, urlParts } from './patterns';
import { anyOf, type Condition } from './rule';
import { translatePath, translatePrefix, type Translation } from './translatePath';

function pathOf({ description }: Candidate): Translation | undefined {
  const { pathPattern, pathPrefix } = description;
  if (pathPattern) return translatePath(pathPattern);
  return pathPrefix ? translatePrefix(pathPrefix) : { pathnames: ['*'], isExact: true };
}

/** Whether the description narrows the route's requests down in a way that a rule can. */
export function isDescribed({ description, route }: Candidate): boolean {
  const { exact, mode, destination, origin, href, pathPrefix, pathPattern, pages } = description;
  return (
    !route ||
    destination !== undefined ||
    Boolean(exact || mode || origin || href || pathPrefix || pathPattern || pages)
  );
}

/** Whether `conditionFor` matches nothing but the route's requests. */
export function isExact(candidate: Candidate): boolean {
  const { exact, pages, regExp } = candidate.description;
  return Boolean(exact && !pages && !regExp && pathOf(candidate)?.isExact);
}

function patternsFor(candidate: Candidate): URLPattern[] | undefined {
  const { href, pages, origin } = candidate.description;
  if (href) return [new URLPattern(urlParts(new URL(href)))];
  if (pages) return pagePatterns(pages);
  const pathnames = pathOf(candidate)?.pathnames ?? ['*'];
  if (!origin && pathnames[0] === '*') return;
  const parts = origin ? originParts(origin) : {};
  return pathnames.map((pathname) => new URLPattern({ ...parts, pathname }, { ignoreCase: true }));
}

/** A condition that every request of the route meets. */
export function conditionFor(candidate: Candidate): Condition {
  const { mode, destination } = candidate.description;
  const common: Condition = {
    requestMethod: candidate.method,
    ...(mode && { requestMode: mode }),
    ...(destination !== undefined && { requestDestination: destination }),
  };
  return anyOf(
    patternsFor(candidate)?.map((urlPattern) => ({ ...common, urlPattern })) ?? [common],
  );
}
