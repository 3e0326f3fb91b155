#!/usr/bin/env node
// Not in dist/, because npm links a command only if its file exists at install time.
import { main } from '../dist/command.js';

process.exitCode = await main(process.argv.slice(2));
