import { type Code, type I32, type Statement, TYPE_CODES, unsignedLeb, type V128 } from "./code.ts";
import { PARAMETER_COUNT } from "./encode-function.ts";
import { MAX_PAGES, type MemoryKind } from "./host.ts";
import { call, globalValue, i32, setGlobal, v128 } from "./instructions.ts";

/** The host's functions and globals come before a module's own. */
const HOST_FUNCTIONS = ["clock", "mustStop"] as const;
const HOST_GLOBALS = ["spills", "tables"] as const;
export const FIRST_FUNCTION = HOST_FUNCTIONS.length;

const callHost = (name: (typeof HOST_FUNCTIONS)[number]) => (): I32 =>
  call(HOST_FUNCTIONS.indexOf(name), Array(PARAMETER_COUNT).fill(i32.const(0)));
export const clock = callHost("clock");
export const mustStop = callHost("mustStop");

export const spillAddress: I32 = globalValue(HOST_GLOBALS.indexOf("spills"));
export const tableAddress: I32 = globalValue(HOST_GLOBALS.indexOf("tables"));
export const vectorGlobal = (index: number): V128 => globalValue(HOST_GLOBALS.length + index);
export const setVectorGlobal = (index: number, value: V128): Statement => setGlobal(HOST_GLOBALS.length + index, value);

export interface ModuleParts {
  /** Finished bodies. The last is exported as `run`. */
  readonly functions: readonly Uint8Array[];
  /** What profilers call the functions. ASCII. */
  readonly name?: string;
  /** The four words of each `v128` global. */
  readonly vectorGlobals?: readonly (readonly number[])[];
  readonly memory?: MemoryKind;
}

const MEMORY_LIMITS: Readonly<Record<MemoryKind, Code>> = {
  private: [0, 0],
  growing: [3, 1, unsignedLeb(MAX_PAGES)],
  whole: [3, unsignedLeb(MAX_PAGES), unsignedLeb(MAX_PAGES)],
};

const flatten = (code: Code): number[] => code.flatMap((part) => (Array.isArray(part) ? flatten(part) : Number(part)));
const list = (items: readonly Code[]): Code => [unsignedLeb(items.length), items];
const name = (text: string): Code => [text.length, [...text].map((letter) => letter.charCodeAt(0))];

function section(id: number, items: readonly Code[]): Code {
  const body = flatten(list(items));
  return [id, unsignedLeb(body.length), body];
}

export function encodeModule({
  functions,
  name: label = "run",
  vectorGlobals = [],
  memory = "growing",
}: ModuleParts): Uint8Array<ArrayBuffer> {
  const signature = [0x60, PARAMETER_COUNT, Array(PARAMETER_COUNT).fill(TYPE_CODES.i32), 1, TYPE_CODES.i32];
  const code = [unsignedLeb(functions.length), ...functions.flatMap((body) => [unsignedLeb(body.length), body])];
  const codeBytes = code.reduce((sum, part) => sum + part.length, 0);
  const head = flatten([
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, [signature]),
    section(2, [
      ...HOST_FUNCTIONS.map((each) => [name("env"), name(each), 0x00, 0]),
      ...HOST_GLOBALS.map((each) => [name("env"), name(each), 0x03, TYPE_CODES.i32, 0]),
      [name("env"), name("kernels"), 0x01, 0x70, 0, 0],
      [name("env"), name("memory"), 0x02, MEMORY_LIMITS[memory]],
    ]),
    section(
      3,
      functions.map(() => [0]),
    ),
    // Mutable, so that engines do not turn them back into literals.
    section(
      6,
      vectorGlobals.map((words) => [TYPE_CODES.v128, 1, v128.const(words), 0x0b]),
    ),
    section(7, [[name("run"), 0x00, unsignedLeb(FIRST_FUNCTION + functions.length - 1)]]),
    [10, unsignedLeb(codeBytes)],
  ]);
  const names = flatten([
    name("name"),
    section(
      1,
      functions.map((_, i) => [unsignedLeb(FIRST_FUNCTION + i), name(`${label}.${i}`)]),
    ),
  ]);
  const tail = [0, ...unsignedLeb(names.length), ...names];
  const bytes = new Uint8Array(head.length + codeBytes + tail.length);
  let position = 0;
  for (const part of [head, ...code, tail]) {
    bytes.set(part, position);
    position += part.length;
  }
  return bytes;
}
