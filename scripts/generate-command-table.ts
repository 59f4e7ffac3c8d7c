// Rewrites the reference in docs/reference/commands.md from the commands' declarations: `bun scripts/generate-command-table.ts`.

import { readFileSync, writeFileSync } from "node:fs";
import { VOCABULARY } from "../src/extensions/registry.ts";
import { NESTING_COMMANDS } from "../src/scene/commands/control.ts";
import type { CommandDeclaration } from "../src/scene/commands/declare-command.ts";
import type { Decoder } from "../src/scene/decode/decoder.ts";

export const PAGE = new URL("../docs/reference/commands.md", import.meta.url);

const MARK = "<!-- scripts/generate-command-table.ts writes all that follows. -->";

function describeKey([key, { label, fallback }]: [string, Decoder<unknown>]): string {
  if (!fallback) return `**${key}**: ${label()}`;
  const { written } = fallback;
  const isEmpty = written === null || /^[[\]{}]*$/.test(JSON.stringify(written));
  return `${key}: ${label()}${isEmpty ? "" : ` = ${written}`}`;
}

function table(commands: Readonly<Record<string, CommandDeclaration<unknown>>>): string {
  const rows = new Map<string, string[]>();
  for (const [name, { summary, keys, pass = "" }] of Object.entries(commands)) {
    const cells = `${pass} | ${Object.entries(keys).map(describeKey).join("<br>")} | ${summary}`;
    rows.set(cells, [...(rows.get(cells) ?? []), `\`${name}\``]);
  }
  const lines = [...rows].map(([cells, names]) => `| ${names.join("<br>")} | ${cells} |\n`);
  return `<!-- biome-ignore format: padded, the rows would be too long to read -->\n| Command | Pass | Keys | Does |\n| --- | --- | --- | --- |\n${lines.join("")}`;
}

/** The page as it should be. */
export function commandPage(): string {
  const [introduction] = readFileSync(PAGE, "utf8").split(MARK);
  const sections = Object.entries({ ...VOCABULARY.families, Nesting: NESTING_COMMANDS });
  return `${introduction}${MARK}\n${sections.map(([title, commands]) => `\n### ${title}\n\n${table(commands)}`).join("")}`;
}

if (import.meta.main) writeFileSync(PAGE, commandPage());
