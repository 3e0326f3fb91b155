/** Replaced at build time: true in the `development` build, false in the default one. */
declare const __DEV__: boolean;
