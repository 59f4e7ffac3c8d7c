import type { Diagnostic, Span } from "../../../base/diagnostic.ts";
import { InputError } from "../../../base/errors.ts";
import type { ExpandedLine } from "./expand-includes.ts";

const AFTERMATH = /compilation terminated|compilation errors?\.|extra tokens -- expected newline|Missing entry point/;

/** glslang's log as an error that points into the user's files, unless the log knows no better than we do. */
export function validatorFailure(log: string, lines: readonly ExpandedLine[], at: Span): InputError | undefined {
  if (log.includes("extension not supported")) return undefined;
  const entries = [...log.replace(/\n {4}/g, "").matchAll(/^ERROR: (?:\w+:(\d+): )?(.*)$/gm)];
  const diagnostics = entries.flatMap(([, number, text]) =>
    AFTERMATH.test(text)
      ? []
      : describe(text.trim(), number ? lines[Math.min(Number(number), lines.length) - 1] : undefined, at),
  );
  return diagnostics.length > 0 ? new InputError(diagnostics) : undefined;
}

function describe(text: string, line: ExpandedLine | undefined, at: Span): Diagnostic {
  if (line?.failure) return { severity: "error", message: line.failure, at: line.locate(1) };
  const [, token = "", reason = text] = /^'(.*?)' :\s+(.*)$/.exec(text) ?? [];
  const message = token ? `'${token}': ${reason}` : reason;
  return { severity: "error", message, at: line ? line.locate(columnOf(token, line.text)) : at };
}

/** glslang gives only a line, so the column is that of the token's first appearance, else of the line's first word. */
function columnOf(token: string, text: string): number {
  const found = /^\w+$/.test(token) ? text.search(new RegExp(`\\b${token}\\b`)) : -1;
  return (found >= 0 ? found : Math.max(text.search(/\S/), 0)) + 1;
}
