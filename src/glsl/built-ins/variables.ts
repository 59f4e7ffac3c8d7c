import type { Language, Needs } from "../language/language.ts";
import type { Token } from "../language/token.ts";
import { constant, type Variable } from "../language/tree.ts";
import { arrayOf, type Member, structOf } from "../language/types.ts";
import { namedType } from "./functions.ts";
import { CONSTANT_GROUPS, type VariableGroup, variableGroups } from "./variable-table.ts";

interface Row {
  readonly group: VariableGroup;
  readonly name: string;
  /** By which a shader reaches it: its own, or that of its block's instance. */
  readonly visibleName: string;
  readonly columns: readonly string[];
}

let rows: readonly Row[] | undefined;

function allRows(): readonly Row[] {
  rows ??= variableGroups().flatMap((group) =>
    group.rows
      .trim()
      .split("\n")
      .map((text) => {
        const columns = text.split(/ +/);
        return { group, name: columns[1], visibleName: group.block?.split(" ")[1] ?? columns[1], columns };
      }),
  );
  return rows;
}

const isHere = ({ group }: Row, language: Language) => language.isIn(group.stages);

export function builtInVariableNames(language: Language): string[] {
  const constants = CONSTANT_GROUPS.flatMap(([, , entries]) => entries.match(/\w+(?==)/g) ?? []);
  const here = allRows().filter((row) => isHere(row, language));
  return [...here.map((row) => row.visibleName), "gl_WorkGroupSize", ...constants.map((name) => `gl_${name}`)];
}

/** The stages that have a variable of a name. */
export function stagesWith(name: string): string {
  return allRows()
    .flatMap((row) => (row.visibleName === name ? row.group.stages : []))
    .join(" ");
}

/** A new variable for a name that starts with `gl_`: the one of that name, or the nameless block that has it. */
export function createBuiltIn(name: string, language: Language, at: Token): Variable | undefined {
  const row = allRows().find((each) => each.visibleName === name && isHere(each, language));
  if (!row) return createConstant(name, at);
  const { storage, block } = row.group;
  return block
    ? createBlock(block.split(" ")[0], storage, language, at)
    : { ...createMember(row, language, at), storage };
}

/** A new variable of a built-in block, such as `gl_PerVertex`. */
export function createBlock(name: string, storage: string, language: Language, at: Token): Variable | undefined {
  const found = allRows().filter(
    (row) =>
      row.group.storage === storage &&
      row.group.block &&
      isHere(row, language) &&
      row.group.block.split(" ")[0] === name,
  );
  if (found.length === 0) return undefined;
  const instance = found[0].group.block?.split(" ")[1] ?? "";
  const members = found.map((row) => createMember(row, language, at));
  // A driver may refuse even the mention of a member that its version lacks.
  const kept = members.filter(({ name, builtIn }) => name === "gl_PointSize" || language.has(builtIn?.needs ?? ""));
  const block = structOf(name, kept, true);
  const qualifiers = new Map([...kept[0].qualifiers]);
  return {
    name: instance,
    at,
    type: instance ? arrayOf(block, 0) : block,
    storage: found[0].group.storage,
    qualifiers,
  };
}

/** What a member of a built-in block needs, if there is one of that name. */
export const needsOfMember = (name: string): Needs | undefined =>
  allRows().find((row) => row.name === name && row.group.block)?.group.needs;

function createMember({ group, name, columns }: Row, language: Language, at: Token): Member {
  const [typeName, , spirvName, ...words] = columns;
  const [, element, length] = /^(\w+)(?:\[(\d*)\])?$/.exec(typeName) ?? [];
  const type = length === undefined ? namedType(element) : arrayOf(namedType(element), Number(length));
  const kept = words.filter((word) => word !== "flat" || language.stage === "fragment");
  const builtIn = { name: spirvName, needs: group.needs ?? "", capability: group.capability };
  return { name, at, type, qualifiers: new Map(kept.map((word) => [word, { at, value: 1 }])), builtIn };
}

function createConstant(name: string, at: Token): Variable | undefined {
  const pattern = new RegExp(`\\b${name.slice(3)}=(\\S+)`);
  for (const [typeName, needs, entries] of CONSTANT_GROUPS) {
    const value = pattern.exec(entries)?.[1].split(",").map(BigInt);
    if (!value) continue;
    const type = namedType(typeName);
    const initializer = constant(type, value, at);
    return { name, at, type, storage: "const", qualifiers: new Map(), builtIn: { name: "", needs }, initializer };
  }
  return undefined;
}
