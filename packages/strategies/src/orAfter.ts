import { discard } from './body';

/** The network's answer, or what `fallback`, asked after `seconds`, gives before it. */
export function orAfter(
  network: Promise<Response>,
  seconds: number | undefined,
  fallback: () => Promise<Response | undefined>,
): Promise<Response> {
  return new Promise((resolve, reject) => {
    let winner: Response | undefined;
    const offer = (response: Response | undefined): void =>
      winner ? discard(response) : response && resolve((winner = response));
    const timer = seconds && setTimeout(() => void fallback().then(offer, reject), seconds * 1000);
    void network.then(offer, reject).then(() => clearTimeout(timer));
  });
}
