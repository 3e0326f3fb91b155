// For the browser faults that no feature test can show.

export const isWebKit = (): boolean => /AppleWebKit(?!.*Chrom)/.test(navigator.userAgent);

export const isFirefox = (): boolean => navigator.userAgent.includes('Firefox/');
