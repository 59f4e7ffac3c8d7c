// naga writes no source positions. So a call that names its place goes before each statement, and becomes an OpLine.

import { grammarTable } from "../../../vulkan/spirv/grammar.ts";
import { stringWords } from "../../assembler/literals.ts";
import { type Instruction, instructionsOf, stringOperand } from "../../spirv/instructions.ts";
import { type Declaration, readDeclaration } from "./outline.ts";
import { isName, type Token, type Tokens, wgsl } from "./tokens.ts";

const MARKER = "rastrum_position";
/** Added to an offset in the text, so that the constant is the marker's alone. */
const BASE = 0x7a31_0000;
const HEADER_WORDS = 5;

const marker = (token: Token) => wgsl(token)`${MARKER}(${String(BASE + token.origin)}u);`;

/** Each statement ends in `;` or in a block that no `else` follows. */
function statementsOf(tokens: Tokens): Tokens[] {
  const ends = tokens.flatMap(({ text }, i) =>
    text === ";" || (text === "{" && tokens[i + 1]?.text !== "else") || i === tokens.length - 1 ? [i + 1] : [],
  );
  return ends.map((end, i) => tokens.slice(ends[i - 1] ?? 0, end));
}

/** naga gives a `let` no name, and a `var` with a constant value no store. These make up for both. */
function assignment(statement: Tokens): Tokens {
  if (!/^(let|var)$/.test(statement[0].text)) return [];
  const { kind, name, value } = readDeclaration(statement);
  if (kind === "var") return value.length > 0 ? wgsl(name)`${[name]} = ${[name]};` : [];
  const mayBePointer = value[0]?.text === "&" || (value.length === 1 && isName(value[0]));
  return mayBePointer ? [] : wgsl(name)`{ var ${[name]} = ${[name]}; }`;
}

function markBlock(tokens: Tokens, withValues: boolean): Token[] {
  const inside = (statement: Tokens): Token[] => {
    const chained = statement.findIndex(({ text }, i) => text === "if" && statement[i - 1]?.text === "else");
    const isSwitch = statement.some(({ text }) => text === "switch");
    const own = (chained < 0 ? statement : statement.slice(0, chained)).map((token) => {
      if (token.text !== "{" || !token.items) return token;
      return { ...token, items: isSwitch ? inside(token.items) : markBlock(token.items, withValues) };
    });
    return chained < 0
      ? own
      : [...own, ...wgsl(statement[chained])`{ ${markBlock(statement.slice(chained), withValues)} }`];
  };
  return statementsOf(tokens).flatMap((statement) => [
    ...(statement[0].text === ";" ? [] : marker(statement[0])),
    ...inside(statement),
    ...(withValues ? assignment(statement) : []),
  ]);
}

/** The module with a marker before each statement. `withValues` makes every local's first value a store to its name. */
export function marked(module: readonly Declaration[], withValues: boolean): Token[] {
  const tokens = module.flatMap(({ kind, tokens }) =>
    tokens.map((token) =>
      kind === "fn" && token.text === "{" ? { ...token, items: markBlock(token.items ?? [], withValues) } : token,
    ),
  );
  return [...tokens, ...wgsl({ origin: 0 })`fn ${MARKER}(place: u32) {}`];
}

function encode(name: string, operands: readonly number[]): number[] {
  return [((operands.length + 1) << 16) | (grammarTable("Op").byName.get(name)?.value ?? 0), ...operands];
}

/** Turns the markers of a compiled module into positions. `placeOf` gives the line and the column of an offset in the text. */
export function withPositions(words: Uint32Array, placeOf: (offset: number) => readonly number[]): Uint32Array {
  const all = [...instructionsOf(words)];
  const named = all.find((each) => each.name === "Name" && stringOperand(each, 1).text === MARKER);
  const isMarker = ({ name, operands }: Instruction) => name === "FunctionCall" && operands[0] === named?.operands[0];
  const constants = new Map(
    all.flatMap(({ name, id, operands }) => (name === "Constant" ? [[id, operands[0]] as const] : [])),
  );
  const places = new Set(all.filter(isMarker).map(({ operands }) => operands[1]));
  const firstName = all.find(({ name }) => name === "Name");
  const file = words[3];
  const output = [...words.subarray(0, HEADER_WORDS)];
  output[3]++;
  /** The position at which each block that continues a loop begins. */
  const continuing = new Map<number, number[]>();
  let line: number[] = [];
  for (const instruction of all) {
    const { name, id, operands, offset } = instruction;
    if (instruction === firstName) output.push(...encode("String", [file, ...(stringWords('"wgsl"') ?? [])]));
    if (isMarker(instruction)) line = encode("Line", [file, ...placeOf((constants.get(operands[1]) ?? BASE) - BASE)]);
    else if (!places.has(id))
      for (const word of words.subarray(offset, offset + (words[offset] >>> 16))) output.push(word);
    if (name === "Function") line = [];
    else if (name === "LoopMerge") continuing.set(operands[1], line);
    else if (name === "Label") line = continuing.get(id) ?? line;
    // A position holds only to the end of its block.
    if (name === "Label" || isMarker(instruction)) output.push(...line);
  }
  return Uint32Array.from(output);
}
