import { Code, serialize } from './serialize';

type Package = 'core' | 'plugins' | 'precaching' | 'recipes' | 'routing' | 'strategies';

/** A worker's source in the making. It imports what it has called, and nothing else. */
export class Program {
  readonly #imports = new Set<string>();
  readonly #statements: string[] = [];

  /** An expression that calls an export of `@switchyard/<from>`. */
  call(from: Package, name: string, ...args: unknown[]): Code {
    this.#imports.add(`import { ${name} } from '@switchyard/${from}';`);
    const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
    return new Code(`${name}(${given.map((arg) => serialize(arg, name)).join(', ')})`);
  }

  create(from: Package, name: string, ...args: unknown[]): Code {
    return new Code(`new ${this.call(from, name, ...args).text}`);
  }

  add(statement: Code | string): void {
    this.#statements.push(`${typeof statement === 'string' ? statement : statement.text};`);
  }

  toString(): string {
    return [...this.#imports, '', ...this.#statements, ''].join('\n');
  }
}
