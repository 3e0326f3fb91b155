import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folder that a framework may have written. What is missing or unreadable counts as empty. */
export class Output {
  constructor(readonly path: string) {}

  has(file: string): boolean {
    return existsSync(join(this.path, file));
  }

  text(file: string): string {
    try {
      return readFileSync(join(this.path, file), 'utf8');
    } catch {
      return '';
    }
  }

  /** The names at the top of the folder. */
  names(): string[] {
    try {
      return readdirSync(this.path).sort();
    } catch {
      return [];
    }
  }

  /** The path that the home page puts before `folder` in its links, such as `/docs/` for `/docs/assets/`. */
  baseBefore(folder: string): string | undefined {
    const links = this.text('index.html').matchAll(/\b(?:src|href)="(\/(?!\/)[^"]*)"/g);
    const link = [...links].map(([, url]) => url!).find((url) => url.includes(`/${folder}/`));
    return link?.slice(0, link.lastIndexOf(`/${folder}/`) + 1);
  }
}
