export { runCommand } from '../command';
