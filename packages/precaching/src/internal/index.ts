// What the Switchyard packages share. Not for apps: any of it may change in any release.
export { getDefaultController } from '../defaultController';
