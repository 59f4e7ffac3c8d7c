import { incoming, type Kernel, UNIFORM, type Value, variesInQuad, walk } from "../ir/nodes.ts";
import { hasScalarForm, SHIFTS } from "../targets/wasm/arithmetic.ts";
import { broadcastLane } from "./rates.ts";

/**
 * Which registers a value lives in. Everything can be computed in vectors; a value that is the same across a quad is
 * computed in scalar registers only if it ends up in an address, a branch or a scalar store.
 */
export interface Forms {
  /** Values that are needed as scalars. */
  readonly scalar: ReadonlySet<Value>;
  /** Values that are needed as vectors. */
  readonly vector: ReadonlySet<Value>;
  computedAsScalar(value: Value): boolean;
}

const SCALAR_SOURCES: ReadonlySet<string> = new Set(["phi", "load8", "load16", "load32"]);
const ALWAYS_SCALAR: ReadonlySet<string> = new Set([
  "parameter",
  "signBits",
  "any",
  "clock",
  "atomicOnce",
  "call",
  "callIndirect",
]);

/** Whether an instruction takes this operand as a scalar, however it is computed itself. */
function takesScalar({ op, args }: Value, index: number): boolean {
  if (variesInQuad(args[index])) return false;
  if (op.startsWith("load")) return true;
  if (op === "storeQuad") return index === 0;
  if (op.startsWith("store")) return index === 0 || !variesInQuad(args[0]);
  if (op in SHIFTS) return index === 1;
  return op.startsWith("atomic") || op === "call" || op === "callIndirect" || op === "fill" || op === "copy";
}

export function chooseForms({ root }: Kernel): Forms {
  const values = [...root.results];
  const conditions: Value[] = [];
  walk(root.body, (item) => {
    if (item.kind === "value") values.push(item);
    else if (item.kind === "when") conditions.push(item.condition);
    else if (item.kind === "label")
      values.push(...[...item.results, ...item.carried.map(({ phi }) => phi)].filter(({ live }) => live));
  });

  const scalar = new Set([...root.results, ...conditions.filter(({ rate }) => rate === UNIFORM)]);
  const followsDemand = (value: Value) => hasScalarForm(value.op) || SCALAR_SOURCES.has(value.op);
  const sources = (value: Value) => (value.op === "phi" ? incoming(value) : value.args);
  for (const value of values) value.args.forEach((arg, i) => void (takesScalar(value, i) && scalar.add(arg)));
  // A set visits what is added while it is being visited.
  for (const value of scalar) {
    if (followsDemand(value)) for (const source of sources(value)) if (!variesInQuad(source)) scalar.add(source);
  }

  const extractsLane = (value: Value) => broadcastLane(value) !== undefined && scalar.has(value);
  const computedAsScalar = (value: Value) =>
    ALWAYS_SCALAR.has(value.op) || (scalar.has(value) && followsDemand(value)) || extractsLane(value);
  const vector = new Set(conditions.filter(({ rate }) => rate !== UNIFORM));
  for (const value of values) {
    const fromScalars = scalar.has(value) && followsDemand(value);
    sources(value).forEach((source, i) => {
      if (fromScalars ? variesInQuad(source) : value.op === "phi" || !takesScalar(value, i)) vector.add(source);
    });
  }
  return { scalar, vector, computedAsScalar };
}
