/// <reference types="node" />

// The worker packages' sources are checked along with this one's, and to them a timer is a number.
declare global {
  function setTimeout<Args extends unknown[]>(
    callback: (...args: Args) => void,
    ms?: number,
    ...args: Args
  ): number & NodeJS.Timeout;
  function setInterval(callback: () => void, ms?: number): number & NodeJS.Timeout;
}

export {};
