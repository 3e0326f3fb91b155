import { discard } from '@switchyard/core/internal';

/** The network's answer, or what `fallback`, asked after `seconds`, gives before it. The loser is let go. */
export function orAfter<Answer extends Response | undefined>(
  network: Promise<Answer>,
  seconds: number | undefined,
  fallback: () => Promise<Answer | undefined>,
): Promise<Answer> {
  if (!seconds) return network;
  return new Promise((resolve, reject) => {
    let isDecided = false;
    const offer = (answer: Answer): void => {
      if (isDecided) discard(answer);
      isDecided = true;
      resolve(answer);
    };
    const fail = (error: unknown): void => {
      isDecided = true;
      reject(error);
    };
    const askFallback = (): unknown => fallback().then((copy) => copy && offer(copy), fail);
    const timer = setTimeout(askFallback, seconds * 1000);
    void network.then(offer, fail).then(() => clearTimeout(timer));
  });
}
