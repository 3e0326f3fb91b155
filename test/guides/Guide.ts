import { readFileSync } from 'node:fs';

/** The code blocks of one page in docs/guides. */
export class Guide {
  #blocks;
  #unused;

  constructor(name) {
    this.name = name;
    const text = readFileSync(`docs/guides/${name}.md`, 'utf8');
    this.#blocks = [...text.matchAll(/^```\w*\n(.*?)\n```$/gms)].map(([, code]) => code);
    this.#unused = new Set(this.#blocks);
  }

  /** The blocks that no test has asked for. */
  get unused() {
    return [...this.#unused];
  }

  /** The one block that holds this text, or matches this RegExp. */
  block(mark) {
    const found = this.#blocks.filter((code) =>
      typeof mark === 'string' ? code.includes(mark) : mark.test(code),
    );
    if (found.length !== 1) throw new Error(`${this.name} has ${found.length} blocks with ${mark}`);
    this.#unused.delete(found[0]);
    return found[0];
  }

  /** `{path: code}`, for blocks whose first line is `// path`. */
  files(...paths) {
    return Object.fromEntries(paths.map((path) => [path, this.block(`// ${path}\n`)]));
  }

  /** The line that a diff block removes, and the one that it adds. */
  change(mark) {
    const [, before, after] = /^-(.*)\n\+(.*)$/.exec(this.block(mark));
    return { before, after };
  }
}
