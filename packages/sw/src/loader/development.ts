import { install } from './install';

install().setConfig({ debug: true });
