export * as core from '@switchyard/core';
export * as pipeline from '@switchyard/pipeline';
export * as plugins from '@switchyard/plugins';
export * as precaching from '@switchyard/precaching';
export * as recipes from '@switchyard/recipes';
export * as routing from '@switchyard/routing';
export * as strategies from '@switchyard/strategies';
export * as streams from '@switchyard/streams';
export * from './views';
