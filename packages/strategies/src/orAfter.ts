import { discard } from '@switchyard/core/internal';

/** The network's answer, or what `fallback`, asked after `seconds`, gives before it. */
export function orAfter<Answer extends Response | undefined>(
  network: Promise<Answer>,
  seconds: number | undefined,
  fallback: () => Promise<Answer | undefined>,
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    let winner: Answer | undefined;
    const offer = (answer: Answer): void => (winner ? discard(answer) : resolve((winner = answer)));
    const timer =
      seconds &&
      setTimeout(() => void fallback().then((copy) => copy && offer(copy), reject), seconds * 1000);
    void network.then(offer, reject).then(() => clearTimeout(timer));
  });
}
