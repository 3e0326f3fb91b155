import { discard } from './body';

/** The network's answer, or what `fallback` gives if that has something after `seconds`. */
export function orAfter(
  network: Promise<Response>,
  seconds: number | undefined,
  fallback: () => Promise<Response | undefined>,
): Promise<Response> {
  return new Promise((resolve, reject) => {
    let early: Response | undefined;
    const timer =
      seconds &&
      setTimeout(
        () => void fallback().then((response) => (early = response) && resolve(early), reject),
        seconds * 1000,
      );
    void network
      .then((response) => (early ? discard(response) : resolve(response)), reject)
      .then(() => clearTimeout(timer));
  });
}
