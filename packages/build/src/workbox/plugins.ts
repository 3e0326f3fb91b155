export * from '@switchyard/plugins';
