/** The milliseconds that `Retry-After` asks for, or 0. */
export function retryAfterMs(headers: Headers): number {
  const value = headers.get('retry-after') ?? '';
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * 1000;
  // HTTP dates are in GMT even where they do not say so, and start with the day's name.
  const parse = (date: string | null): number =>
    date && /^[a-z]{3}/i.test(date) ? Date.parse(date.replace(/( GMT)?$/, ' GMT')) : NaN;
  // By the server's clock where it shows it, since the device's may be wrong.
  return Math.max(parse(value) - (parse(headers.get('date')) || Date.now()), 0) || 0;
}
