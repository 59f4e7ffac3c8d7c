import type { Diagnostic, Span } from "../../base/diagnostic.ts";
import { InputError, UnsupportedError } from "../../base/errors.ts";
import type { ExpandedLine } from "./expand-includes.ts";

const AFTERMATH = /compilation terminated|compilation errors?\.|extra tokens -- expected newline|Missing entry point/;

/** How the grammar's tokens are written, to find the one that a syntax error names. */
const SPELLINGS: Readonly<Record<string, string>> = {
  LEFT_PAREN: "(",
  RIGHT_PAREN: ")",
  LEFT_BRACE: "{",
  RIGHT_BRACE: "}",
  LEFT_BRACKET: "[",
  RIGHT_BRACKET: "]",
  SEMICOLON: ";",
  COMMA: ",",
  EQUAL: "=",
  COLON: ":",
  DOT: ".",
};

/** Whether glslang met an `#extension` that it does not know. */
export function lacksExtension(log: string): boolean {
  return log.includes("extension not supported");
}

/** Turns glslang's log into an error whose messages point into the user's files. */
export function glslangFailure(log: string, lines: readonly ExpandedLine[], at: Span): InputError {
  if (!lines.some(({ text }) => /#\s*version/.test(text))) {
    return new InputError("the shader has no #version", { at, help: "begin it with `#version 450`" });
  }
  const entries = [...log.replace(/\n {4}/g, "").matchAll(/^(ERROR|WARNING): (?:\w+:(\d+): )?(.*)$/gm)];
  const relevant = entries.filter(([, severity, , text]) => severity === "ERROR" || lacksExtension(text));
  const causes = relevant.filter(([, , , text]) => !AFTERMATH.test(text));
  const diagnostics = (causes.length > 0 ? causes : relevant.slice(0, 1)).map(([, , number, text]) =>
    describe(text.trim(), number ? lines[Math.min(Number(number), lines.length) - 1] : undefined, at),
  );
  if (diagnostics.length === 0) return new InputError("the GLSL compiler failed on this shader", { at });
  return lacksExtension(log) ? new UnsupportedError(diagnostics) : new InputError(diagnostics);
}

function describe(text: string, line: ExpandedLine | undefined, at: Span): Diagnostic {
  if (line?.failure) return { severity: "error", message: line.failure, at: line.locate(1) };
  const [, token = "", reason = text] = /^'(.*?)' :\s+(.*)$/.exec(text) ?? [];
  const unexpected = SPELLINGS[/unexpected (\w+)/.exec(reason)?.[1] ?? ""];
  const spelt = reason.replace(/\b[A-Z_]+\b/g, (name) => (SPELLINGS[name] ? `"${SPELLINGS[name]}"` : name));
  return {
    severity: "error",
    message: token ? `'${token}': ${spelt}` : spelt,
    at: line ? line.locate(columnOf(token === "assign" ? "=" : token || unexpected, line.text)) : at,
    help: lacksExtension(text)
      ? "a newer `glslangValidator` on PATH is used for what the built-in one lacks"
      : undefined,
  };
}

/** glslang gives only a line, so the column is that of the token's first appearance, else of the line's first word. */
function columnOf(token: string | undefined, text: string): number {
  let found = -1;
  if (token) found = /^\w+$/.test(token) ? text.search(new RegExp(`\\b${token}\\b`)) : text.indexOf(token);
  return (found >= 0 ? found : Math.max(text.search(/\S/), 0)) + 1;
}
