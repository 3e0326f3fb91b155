import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { CheckError } from '../CheckError';

const commands = [
  'google-chrome',
  'google-chrome-stable',
  'chromium',
  'chromium-browser',
  'microsoft-edge',
  'microsoft-edge-stable',
];

const onPath = (command: string): string[] =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, command));

function usualPlaces(): string[] {
  const { env, platform } = process;
  if (platform === 'win32') {
    const programs = ['Google/Chrome/*/chrome', 'Chromium/*/chrome', 'Microsoft/Edge/*/msedge'];
    return programs.flatMap((program) =>
      [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA].flatMap((folder) =>
        folder ? [join(folder, `${program.replace('*', 'Application')}.exe`)] : [],
      ),
    );
  }
  const apps = platform === 'darwin' ? ['Google Chrome', 'Chromium', 'Microsoft Edge'] : [];
  return [
    ...apps.flatMap((app) =>
      ['/', homedir()].map((top) => join(top, `Applications/${app}.app/Contents/MacOS/${app}`)),
    ),
    ...commands.flatMap(onPath),
  ];
}

export function findBrowser(named = process.env.CHROMIUM_BIN): string {
  const found = (named ? [named, ...onPath(named)] : usualPlaces()).find(existsSync);
  if (found) return found;
  throw new CheckError(
    [
      named ? `There is no browser at "${named}".` : 'The check found no Chrome, Chromium or Edge.',
      'Install one, and set CHROMIUM_BIN to its path if it is in an unusual place:',
      '  Debian:   apt-get install chromium',
      '  macOS:    brew install --cask google-chrome',
      '  Anywhere: npx @puppeteer/browsers install chrome@stable',
    ].join('\n'),
  );
}
