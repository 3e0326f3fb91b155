type Delimiter =
  | '/'
  | '.'
  | '-'
  | '{'
  | '}'
  | ':'
  | '*'
  | '\\'
  | ' '
  | ','
  | ';'
  | '@'
  | '~'
  | '='
  | '&'
  | '%'
  | "'"
  | '|'
  | '^'
  | '#'
  | '<'
  | '>';
type Digit = '0' | '1' | '2' | '3' | '4' | '5' | '6' | '7' | '8' | '9';

/** Splits `id/rest` into `['id', '/rest']`. */
type TakeName<Text, Name extends string = ''> = Text extends `"${infer Quoted}"${infer Rest}`
  ? [Quoted, Rest]
  : Text extends `${infer First}${infer Rest}`
    ? First extends Delimiter
      ? [Name, Text]
      : TakeName<Rest, `${Name}${First}`>
    : [Name, ''];

type Param<Name extends string, Sigil, Depth extends unknown[]> = Name extends
  '' | `${Digit}${string}`
  ? unknown // The colon of `https://` or of a port.
  : Depth extends []
    ? Record<Name, Sigil extends '*' ? string[] : string>
    : Partial<Record<Name, Sigil extends '*' ? string[] : string>>;

/** `Depth` has an item for each open `{`. */
type Scan<
  Text,
  Found = unknown,
  Depth extends unknown[] = [],
> = Text extends `${infer First}${infer Rest}`
  ? First extends '\\'
    ? Scan<Rest extends `${string}${infer After}` ? After : '', Found, Depth>
    : First extends '{'
      ? Scan<Rest, Found, [...Depth, First]>
      : First extends '}'
        ? Scan<Rest, Found, Depth extends [unknown, ...infer Outer] ? Outer : []>
        : First extends ':' | '*'
          ? TakeName<Rest> extends [infer Name extends string, infer After]
            ? Scan<After, Found & Param<Name, First, Depth>, Depth>
            : never
          : Scan<Rest, Found, Depth>
  : { [Key in keyof Found]: Found[Key] };

/** The `params` of a path: `'/u/:id{/*rest}'` gives `{id: string, rest?: string[]}`. */
export type PathParams<Path extends string> = string extends Path
  ? Partial<Record<string, string | string[]>>
  : // The colons of an IPv6 host start no parameters.
    Scan<Path extends `http${string}://[${string}]${infer Rest}` ? Rest : Path>;
