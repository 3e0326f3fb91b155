/** The network's answer, or what `fallback`, asked after `seconds`, gives before it. The loser is let go. */
export function orAfter<Answer>(
  network: Promise<Answer>,
  seconds: number | undefined,
  fallback: () => Promise<Answer | undefined>,
  letGo: (loser: Answer) => void,
): Promise<Answer> {
  if (!seconds) return network;
  const first = new Promise<Answer>((resolve, reject) => {
    const offer = (answer: Answer): void => {
      resolve(answer);
      first.then(
        (winner) => winner !== answer && letGo(answer),
        () => letGo(answer),
      );
    };
    const askFallback = (): unknown => fallback().then((copy) => copy && offer(copy), reject);
    const timer = setTimeout(askFallback, seconds * 1000);
    void network.then(offer, reject).then(() => clearTimeout(timer));
  });
  return first;
}
