// A native compiler is given one text, so that it reads no file by itself.
import { normalize } from "node:path";
import type { Source, Span } from "../../../base/diagnostic.ts";
import { LimitError, RastrumError } from "../../../base/errors.ts";
import type { Includer } from "../../../glsl/compile.ts";
import { LIMITS } from "../../../glsl/language/limits.ts";
import type { ShaderSource } from "../shader-source.ts";

/** One line of the text that the compiler sees. */
export interface ExpandedLine {
  readonly text: string;
  locate(column: number): Span;
  /** Why an include failed. It is an error only if the preprocessor reaches the line, so `text` is an `#error`. */
  readonly failure?: string;
}

type Locate = ShaderSource["locate"];

/** Replaces each `#include` with the file that it names, remembering where every line came from. */
export function expandIncludes(source: ShaderSource, code: string, find: Includer): ExpandedLine[] {
  const lines: ExpandedLine[] = [];
  const guards = new Map<string, string>();
  let characters = 0;

  function add(line: ExpandedLine): void {
    characters += line.text.length + 1;
    if (characters > LIMITS.characters) {
      const message = `the shader, with its includes, is longer than the limit of ${LIMITS.characters} characters`;
      throw new LimitError(message, { at: source.at });
    }
    lines.push(line);
  }

  function expand(text: string, locate: Locate, stack: readonly string[]): void {
    const directives = withoutComments(text).split(/\r?\n/);
    text.split(/\r?\n/).forEach((original, i) => {
      const here = (column: number) => locate(i + 1, column);
      const [, opener, name] = /^\s*#\s*include\s*(["<])([^">]+)[">]/.exec(directives[i]) ?? [];
      // `#line` would make the compiler name lines that are not the user's.
      if (/^\s*#\s*line\b/.test(directives[i])) add({ text: "", locate: here });
      else if (name === undefined) add({ text: original, locate: here });
      else {
        const atName = () => here(original.indexOf(name) + 1);
        const failure = include(name, opener === "<", stack, atName);
        if (failure) add({ text: "#error include", locate: atName, failure });
      }
    });
  }

  /** Returns why the file cannot be included, if it cannot. */
  function include(
    name: string,
    inAngleBrackets: boolean,
    stack: readonly string[],
    locate: () => Span,
  ): string | undefined {
    if (stack.length > LIMITS.includeDepth) {
      throw new LimitError(`includes nest deeper than the limit of ${LIMITS.includeDepth}`, { at: locate() });
    }
    let found: Source;
    try {
      found = find(name, stack[stack.length - 1], inAngleBrackets);
    } catch (error) {
      if (error instanceof RastrumError) return `cannot include "${name}": ${error.message}`;
      throw error;
    }
    const { path, text } = found;
    // A file may be open twice, because its guard ends the recursion the second time.
    if (stack.filter((open) => open === path).length > 1) return `"${name}" includes itself`;
    const once = /^\s*#\s*pragma\s+once\b/m.test(withoutComments(text));
    const guard = guards.get(path) ?? `RASTRUM_INCLUDED_${guards.size}`;
    guards.set(path, guard);
    if (once) for (const directive of ["#ifndef", "#define"]) add({ text: `${directive} ${guard}`, locate });
    expand(text, locator(path, text), [...stack, path]);
    if (once) add({ text: "#endif", locate });
    return undefined;
  }

  expand(code.replace(/^\uFEFF/, " "), (line, column) => source.locate(line, column), [normalize(source.path)]);
  return lines;
}

/** Whether expanded text still has an `#include`, spelt in a way that `expandIncludes` does not follow. */
export function hasInclude(text: string): boolean {
  return /#\s*include/.test(withoutComments(text.replace(/\\(\r\n|\r|\n)/g, "")));
}

/** Blanks comments, keeping every line and column. */
function withoutComments(text: string): string {
  return text.replace(/"[^"\n]*"|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, (match) =>
    match.startsWith('"') ? match : match.replace(/[^\r\n]/g, " "),
  );
}

function locator(path: string, text: string): Locate {
  return (line, column) => {
    let start = 0;
    for (let i = 1; i < line; i++) start = text.indexOf("\n", start) + 1;
    return { source: { path, text }, offset: start + column - 1 };
  };
}
