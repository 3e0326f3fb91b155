export * from '@switchyard/core';
export * as _private from './private';
