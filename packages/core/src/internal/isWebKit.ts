/** For those of WebKit's faults that no feature test can show. */
export const isWebKit = (): boolean => /AppleWebKit(?!.*Chrom)/.test(navigator.userAgent);
