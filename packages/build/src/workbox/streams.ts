export * from '@switchyard/streams';
