export * from '@switchyard/recipes';
