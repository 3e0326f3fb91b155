export * from '@switchyard/precaching';
export { getDefaultController as getOrCreatePrecacheController } from '@switchyard/precaching/internal';
