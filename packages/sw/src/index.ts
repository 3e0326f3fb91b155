export * from './namespaces';
export type { LoaderConfig, Switchyard } from './Switchyard';
