// The words before a type: which there are, and where each may stand.
import { closest } from "../../base/suggest.ts";
import { LAYOUT_RULES, type LayoutRule } from "../built-ins/layout-table.ts";
import { QUALIFIER_WORDS } from "../language/keywords.ts";
import { attempt } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import type { Qualifiers } from "../language/types.ts";
import type { QualifierSyntax } from "../parse/syntax.ts";
import type { Context } from "./context.ts";
import { checkFixedInteger } from "./expressions.ts";

/** What is qualified. A "field" is a member of a struct, a "type" is declared without a variable, and a "default" is a declaration of nothing but qualifiers. */
export type Site =
  | "variable"
  | "local"
  | "block"
  | "member"
  | "field"
  | "parameter"
  | "result"
  | "type"
  | "default"
  | "gl_FragCoord"
  | "gl_FragDepth";

export interface Qualified {
  /** The storage word that was given, or "none". */
  readonly storage: string;
  /** It has the storage word too. */
  readonly qualifiers: Qualifiers;
}

const SITE_NAMES: Readonly<Record<string, string>> = {
  local: "a local variable",
  member: "a member of a block",
  field: "a member of a struct",
  result: "the result of a function",
  type: "a type without a variable",
  default: "a declaration of only qualifiers",
};

const MEMORY_WORDS = [...QUALIFIER_WORDS.values()].flatMap(({ group, word }) => (group === "memory" ? word : []));
const OF_VALUES = ["lowp", "mediump", "highp", "precise", "nonuniform"];

/** The keywords that the sites outside the shader's interface take. */
const WORDS_BY_SITE: Readonly<Record<string, readonly string[]>> = {
  local: [...OF_VALUES, ...MEMORY_WORDS, "const"],
  field: OF_VALUES.slice(0, -1),
  result: OF_VALUES,
  parameter: [...OF_VALUES, ...MEMORY_WORDS, "const", "in", "out", "inout"],
};

const OLD_STORAGES: Readonly<Record<string, string>> = {
  attribute: "write `layout(location = 0) in`",
  varying: "write `layout(location = 0) out` in the stage that writes it, and `in` in the stage that reads it",
};

/** The first qualifier of a group of keywords, such as "interpolation". */
export function wordOfGroup(qualifiers: Qualifiers, group: string): Token | undefined {
  for (const { at } of qualifiers.values()) if (QUALIFIER_WORDS.get(at.text)?.group === group) return at;
  return undefined;
}

/** The layout qualifier of a group, such as "format", by name. */
export function layoutOfGroup(qualifiers: Qualifiers, group: string): string | undefined {
  for (const name of qualifiers.keys()) if (groupOf(name) === group) return name;
  return undefined;
}

export const groupOf = (name: string): string | undefined =>
  (LAYOUT_RULES.get(name) ?? LAYOUT_RULES.get(`${name}khr`))?.[0].group;

/** `inherited` is the storage of a member's block. A qualifier that is out of place is reported and left out. */
export function checkQualifiers(
  context: Context,
  syntaxes: readonly QualifierSyntax[],
  site: Site,
  inherited = "none",
): Qualified {
  const qualifiers: Qualifiers = new Map();
  let storage = inherited;
  for (const { at, isLayout } of syntaxes) {
    const keyword = isLayout ? undefined : addKeyword(context, qualifiers, at, site);
    if (!keyword || QUALIFIER_WORDS.get(at.text)?.group !== "storage") continue;
    if (site !== "member") storage = keyword;
    else if (keyword !== storage)
      context.report.error(at, `a member of ${article(storage)} block cannot be "${at.text}"`);
  }
  for (const syntax of syntaxes) {
    if (syntax.isLayout) attempt(() => addLayout(context, qualifiers, syntax, storage, site));
  }
  context.isPrecise ||= qualifiers.has("precise");
  return { storage, qualifiers };
}

const article = (word: string) => `${/^[aeio]/.test(word) ? "an" : "a"} ${word}`;

function addKeyword({ language, report }: Context, qualifiers: Qualifiers, at: Token, site: Site): string | undefined {
  const keyword = QUALIFIER_WORDS.get(at.text);
  if (!keyword) return undefined;
  const { group, needs, stages } = keyword;
  let { word } = keyword;
  if (OLD_STORAGES[word]) {
    const complain = language.has("420 es310") || (word === "attribute" && !language.isIn("vert")) ? "error" : "warn";
    report[complain](at, `"${word}" was removed from GLSL`, { help: OLD_STORAGES[word] });
    word = word === "varying" && language.stage !== "fragment" ? "out" : "in";
  }
  if (language.require(needs, at)) language.requireStage(stages, at);
  if (WORDS_BY_SITE[site]?.includes(word) === false || (word === "inout" && site !== "parameter")) {
    report[site === "result" && group !== "storage" ? "pedantic" : "error"](
      at,
      `"${at.text}" cannot stand on ${describeSite(site)}`,
    );
    return undefined;
  }
  const isSingle = group !== "memory" && group !== "other" && !(group === "storage" && site === "parameter");
  const rival = qualifiers.get(word)?.at ?? (isSingle ? wordOfGroup(qualifiers, group) : undefined);
  if (rival) {
    report.error(
      at,
      rival.text === at.text ? `"${at.text}" is repeated` : `"${at.text}" cannot go with "${rival.text}"`,
    );
    return undefined;
  }
  // On a local value they restrict nothing.
  if (site !== "local" || group !== "memory" || word === "restrict") qualifiers.set(word, { at, value: 1 });
  return word;
}

const describeSite = (site: string) => SITE_NAMES[site] ?? (site.startsWith("gl_") ? site : `a ${site}`);

const PLACES = new Map<string, string[][][]>();

/** Each entry of a rule's `on`, as its storages and its sites. */
function placesOf({ on }: LayoutRule): string[][][] {
  const places = PLACES.get(on) ?? on.split(" ").map((entry) => entry.split(":").map((list) => list.split(",")));
  PLACES.set(on, places);
  return places;
}

function addLayout(
  context: Context,
  qualifiers: Qualifiers,
  syntax: QualifierSyntax,
  storage: string,
  site: Site,
): void {
  const { language, report } = context;
  const { at } = syntax;
  const rules = LAYOUT_RULES.get(at.text.toLowerCase()) ?? refuseLayout(context, at);
  const inStage = rules.filter(({ stages }) => language.isIn(stages ?? ""));
  if (inStage.length === 0) {
    language.requireStage(rules.map(({ stages }) => stages).join(" "), at);
    return;
  }
  const rule = inStage.find((each) =>
    placesOf(each).some(([storages, sites]) => storages.includes(storage) && sites.includes(site)),
  );
  if (!rule) {
    const [[storages, sites]] = placesOf(inStage[0]);
    const here = storage === "none" ? "" : ` with "${storage}"`;
    const example = `write \`layout(${at.text}${inStage[0].range ? " = …" : ""}) ${storages[0]};\` by itself`;
    const proper = `it goes with ${storages.map((each) => `"${each}"`).join(" or ")}, on ${sites.map(describeSite).join(" or ")}`;
    const help = sites[0] === "default" ? example.replace(" none", "") : proper;
    const isIgnorable = /^(result|parameter)$/.test(site) || at.text === "set";
    report[site === "type" ? "warn" : isIgnorable ? "pedantic" : "error"](
      at,
      `"${at.text}" cannot stand on ${describeSite(site)}${here}`,
      { help },
    );
    return;
  }
  language.require(rule.needs ?? "", at);
  const rival = rule.group && layoutOfGroup(qualifiers, rule.group);
  if (rival) qualifiers.delete(rival);
  // A wrong value still counts as given, or the qualifier would be reported as missing too.
  qualifiers.set(rule.name, { at, value: attempt(() => layoutValue(context, syntax, rule)) ?? Number.NaN });
}

function refuseLayout({ report }: Context, at: Token): never {
  const near = closest(at.text, LAYOUT_RULES.keys());
  const help = /^(shared|packed)$/.test(at.text) ? "Vulkan has std140 and std430" : near && `did you mean "${near}"?`;
  return report.fail(at, `there is no layout qualifier "${at.text}"`, { help });
}

function layoutValue(context: Context, { at, value: syntax }: QualifierSyntax, { name, range }: LayoutRule): number {
  const { language, report } = context;
  if (!range) return syntax ? report.fail(at, `"${at.text}" takes no value`) : 1;
  if (!syntax) return report.fail(at, `"${at.text}" needs a value`, { help: `write ${at.text} = ${range[0]}` });
  const value = Number(checkFixedInteger(context, syntax, `the value of "${at.text}"`)[1]);
  if (syntax.kind !== "literal") language.require("440 ARB_enhanced_layouts", syntax.at, "an expression in layout(…)");
  if (value < range[0] || value > range[1]) {
    const allowed = range[1] < 2 ** 31 - 1 ? `from ${range[0]} to ${range[1]}` : `at least ${range[0]}`;
    report.fail(syntax.at, `"${at.text}" must be ${allowed}, not ${value}`);
  }
  if (name.endsWith("align") && value & (value - 1)) report.fail(syntax.at, `"${at.text}" must be a power of two`);
  return value;
}
