// Not TypeScript, which would check that package's sources without the DOM's types.
export * from '@switchyard/window';
