/**
 * The loader's build binds every `__DEV__` to this variable, so that `setConfig` needs no second
 * file. It is true while the packages load, or core would pick the logger that cannot write.
 */
export let __DEV__ = true;

export function setDevFlag(value: boolean): void {
  __DEV__ = value;
}
