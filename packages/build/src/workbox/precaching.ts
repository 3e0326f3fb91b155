export * from '@switchyard/precaching';
