import { logger } from '@switchyard/core';
import type { Route } from './Route';
import type { RouteDescription } from './RouteDescription';

/** Stands for a piece of a RegExp that may be anything, or nothing. */
const UNKNOWN = '\0';

/** The text that every match must have, with `UNKNOWN` for the rest. Empty if there are alternatives. */
function requiredText({ source }: RegExp): string {
  let text = source.replace(
    /\\([/.-])|\\.|\[(?:\\.|[^\]\\])*\]|\./gsu,
    (_, plain?: string) => plain ?? UNKNOWN,
  );
  for (let last = ''; last !== text;) {
    last = text;
    text = text.replace(/\([^()]*\)/g, UNKNOWN);
  }
  return text.includes('|') ? '' : text.replace(/.(?:[?*]|\{[\d,]*\})/gsu, UNKNOWN);
}

/** Why `regExp` fits no whole URL, or else no path, if that is certain. */
function whyNever(regExp: RegExp, subject: 'href' | 'pathname'): string | undefined {
  const text = requiredText(regExp);
  const [, start] = /^\^([\w/.-])/.exec(text) ?? [];
  if (subject === 'href' && start && start.toLowerCase() !== 'h')
    return `${regExp} is tested on the whole URL, which starts with "http". Start it with the origin, or pass {urlMatchProperty: 'pathname'} to a RegExpRoute.`;
  if (subject === 'pathname' && start && start !== '/')
    return `${regExp} is tested on the path, which starts with "/". Leave the origin out and start it with "^\\/".`;
  const [raw] = /[ \u{80}-\u{10ffff}]/u.exec(text) ?? [];
  if (raw)
    return `${regExp} has "${raw}", which a URL has only escaped. In a path, write ${encodeURIComponent(raw)}.`;
}

function problemsOf(description: RouteDescription): (string | false | undefined)[] {
  const { href = '', regExp, regExpPart = 'href', allowlist, denylist = [] } = description;
  return [
    /^[^?#]*(\/:|\*)/.test(href) &&
      `"${href}" is taken as one exact URL. For a pattern use ExpressRoute.`,
    /^(?!http)./.test(href) && `"${href}" is not an http or https URL, and only those are routed.`,
    regExp && (regExpPart === 'href' || regExpPart === 'pathname') && whyNever(regExp, regExpPart),
    allowlist?.length === 0 &&
      'An empty "allowlist" allows no navigation. Leave it out to allow all.',
    ...[...(allowlist ?? []), ...denylist].map((each) => whyNever(each, 'pathname')),
  ];
}

/** For the development build: warns of a route, or an entry in its lists, that can match nothing. */
export function warnIfSilent({ match, describedMatch, description }: Route): void {
  const problems = [
    match.constructor.name === 'AsyncFunction' &&
      'An async matcher matches nothing. Remove "async" and decide the rest in the handler.',
    ...problemsOf((match === describedMatch && description) || {}),
  ];
  for (const problem of problems) if (problem) logger.warn(`registerRoute: ${problem}`);
}
