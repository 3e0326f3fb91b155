/* eslint-disable switchyard/within-floor -- Rules are built only for a browser with static routing, which has URLPattern. */
import type { Candidate } from './candidates';
import { originParts, pagePatterns, urlParts } from './patterns';
import { anyOf, type Condition } from './rule';
import { translatePath, translatePrefix, type Translation } from './translatePath';

const ANY_PATH: Translation = { pathnames: ['*'], isExact: true, respellings: ['*'] };

function pathOf({ description }: Candidate): Translation | undefined {
  const { pathPattern, pathPrefix } = description;
  if (pathPattern) return translatePath(pathPattern);
  return pathPrefix ? translatePrefix(pathPrefix) : ANY_PATH;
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

/** Whether the route also takes spellings of a URL that `conditionFor` leaves out. */
export const takesRespellings = ({ description }: Candidate): boolean =>
  Boolean(description.href ?? description.pathPattern ?? description.pages);

function pathPatterns(
  { description: { origin } }: Candidate,
  pathnames = ['*'],
): URLPattern[] | undefined {
  if (!origin && pathnames[0] === '*') return;
  const parts = origin ? originParts(origin) : {};
  return pathnames.map((pathname) => new URLPattern({ ...parts, pathname }, { ignoreCase: true }));
}

function toCondition(candidate: Candidate, patterns: URLPattern[] | undefined): Condition {
  const { mode, destination } = candidate.description;
  const common: Condition = {
    requestMethod: candidate.method,
    ...(mode && { requestMode: mode }),
    ...(destination !== undefined && { requestDestination: destination }),
  };
  return anyOf(patterns?.map((urlPattern) => ({ ...common, urlPattern })) ?? [common]);
}

/** The requests that an exact route matches as they are spelled. For the others a later route may go ahead. */
export function conditionFor(candidate: Candidate): Condition {
  const { href } = candidate.description;
  return toCondition(
    candidate,
    href
      ? [new URLPattern(urlParts(new URL(href)))]
      : pathPatterns(candidate, pathOf(candidate)?.pathnames),
  );
}

/** A condition that every request of the route meets, unless it meets `hasEscape`. */
export function guardFor(candidate: Candidate): Condition {
  const { href, pages } = candidate.description;
  if (href)
    return toCondition(candidate, pagePatterns([href], new URL(href).search ? {} : { search: '' }));
  if (pages) return toCondition(candidate, pagePatterns(pages));
  return toCondition(candidate, pathPatterns(candidate, pathOf(candidate)?.respellings));
}

/** No pattern can list the ways to escape a path, so those with an escape are left to the router. */
export const hasEscape = ({ method }: Candidate): Condition => ({
  requestMethod: method,
  urlPattern: new URLPattern({ pathname: '{*}%{*}' }),
});
