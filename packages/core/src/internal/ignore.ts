/** For a rejection that is reported elsewhere, or that changes nothing. */
export function ignore(): undefined {
  return undefined;
}
