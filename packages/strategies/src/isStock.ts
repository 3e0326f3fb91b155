/**
 * Whether a strategy is of one of our classes, which extend `base` directly, with no method replaced.
 * Any other may do anything with a request.
 */
export const isStock = (strategy: object, base: object): boolean =>
  Object.getPrototypeOf(strategy.constructor) === base &&
  !['handle', 'handleAll', '_handle'].some((name) => Object.hasOwn(strategy, name));
