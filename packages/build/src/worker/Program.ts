import { Code, serialize } from './serialize';

type Package =
  'core' | 'plugins' | 'recipes' | 'strategies' | `${'precaching' | 'routing'}${'' | '/internal'}`;

/** The app's functions are copied into the worker, and may use any ordinary name for a global. */
const PREFIX = 'switchyard_';

export const ROUTER = new Code(`${PREFIX}router`);
export const PRECACHE_ROUTE = new Code(`${PREFIX}precacheRoute`);

/** A worker's source in the making. It imports what it has called, and nothing else. */
export class Program {
  readonly #imports = new Set<string>();
  readonly #statements: string[] = [];

  /** An export of `@switchyard/<from>`. */
  use(from: Package, name: string): Code {
    this.#imports.add(`import { ${name} as ${PREFIX}${name} } from '@switchyard/${from}';`);
    return new Code(PREFIX + name);
  }

  call(from: Package, name: string, ...args: unknown[]): Code {
    const callee = this.use(from, name).text;
    const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
    return new Code(`${callee}(${given.map((arg) => serialize(arg, name)).join(', ')})`);
  }

  create(from: Package, name: string, ...args: unknown[]): Code {
    return new Code(`new ${this.call(from, name, ...args).text}`);
  }

  add(statement: Code | string): void {
    this.#statements.push(`${typeof statement === 'string' ? statement : statement.text};`);
  }

  addRoute(route: Code, condition?: Code): void {
    this.add(
      `${condition ? `if (${condition.text}) ` : ''}${ROUTER.text}.registerRoute(${route.text})`,
    );
  }

  toString(): string {
    return [...this.#imports, '', ...this.#statements, ''].join('\n');
  }
}
