type Refuse = (name: string) => never;

/** Makes reading each of `names` an error. They stay out of `Object.keys`. */
export function markAbsent<Target>(target: Target, names: string[], refuse: Refuse): Target {
  for (const name of names) Object.defineProperty(target, name, { get: () => refuse(name) });
  return target;
}

/** Workbox's `loadModule`, which here only checks that `namespaces` has the module. */
export function moduleChecker(namespaces: object, refuse: Refuse): (name: string) => void {
  return (name) => {
    const key = String(name)
      .replace(/^workbox-/, '')
      .replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
    if (!Object.keys(namespaces).includes(key)) refuse(name);
  };
}
