import type { I32, V128 } from "../../wasm/code.ts";
import { i32, i32x4, v128 } from "../../wasm/instructions.ts";
import { PER_LANE, type Value } from "../ir/nodes.ts";
import { doubleOperation, laneByLane, SCALAR, SHIFTS, VECTOR } from "./arithmetic.ts";
import { broadcastLane } from "./rates.ts";
import type { Registers } from "./registers.ts";

const SCALAR_LOADS = { load8: i32.load8U, load16: i32.load16U, load32: i32.load };
const LANE_LOADS = { load8: v128.load8Lane, load16: v128.load16Lane, load32: v128.load32Lane };

/** Writes an instruction that has no effect, for each quad that needs it. */
export function lowerValue(registers: Registers, value: Value): void {
  if (value.op === "perLane" || value.op === "quadIndex") return;
  const { code, forms } = registers;
  const asScalar = forms.computedAsScalar(value);
  // Loading a word straight into every lane, or shuffling it there, is cheaper than moving it from a scalar register.
  const inBoth = asScalar && forms.vector.has(value) && (value.op === "load32" || value.op === "shuffle");
  for (const quad of registers.quadsOf(value)) {
    if (asScalar) code.set(registers.scalarLocal(value, quad), scalarCode(registers, value, quad));
    if (!asScalar || inBoth) code.set(registers.vectorLocal(value, quad), vectorCode(registers, value, quad));
  }
  if (!inBoth) registers.convert(value);
}

function scalarCode(registers: Registers, value: Value, quad: number, lane = 0): I32 {
  const { op, args, immediate } = value;
  switch (op) {
    case "parameter":
      return registers.code.parameters[immediate].value;
    case "signBits":
      return i32x4.bitmask(registers.vector(args[0], quad));
    case "any":
      return i32.ne(
        registers.anyOf((each) => registers.masked(registers.vector(args[0], each), each)),
        i32.const(0),
      );
    case "shuffle": {
      const source = broadcastLane(value) ?? 0;
      return registers.extract(args[source >> 2], quad, source & 3);
    }
    case "load8":
    case "load16":
    case "load32":
      return SCALAR_LOADS[op](registers.scalar(args[0], quad), immediate);
    default: {
      const operation = SCALAR[op];
      if (!operation) throw new Error(`${op} has no scalar form`);
      return operation(...args.map((arg) => registers.scalar(arg, quad, lane)));
    }
  }
}

function vectorCode(registers: Registers, value: Value, quad: number): V128 {
  const { op, args, immediate } = value;
  const address = (lane: number) => registers.scalar(args[0], quad, lane);
  const vectors = () => args.map((arg) => registers.vector(arg, quad));
  switch (op) {
    case "active":
      return registers.mask[quad].value;
    case "shuffle": {
      const [a, b] = vectors();
      return i32x4.shuffle(
        a,
        b,
        [0, 3, 6, 9].map((bit) => (immediate >> bit) & 7),
      );
    }
    case "loadQuad":
      return v128.load(address(0), immediate);
    case "loadPairsLow":
    case "loadPairsHigh": {
      const lane = op === "loadPairsLow" ? 0 : 2;
      return v128.load64Lane(address(lane + 1), v128.load64Zero(address(lane), immediate), 1, immediate);
    }
    case "load8":
    case "load16":
    case "load32": {
      if (value.rate !== PER_LANE) {
        return op === "load32"
          ? v128.load32Splat(address(0), immediate)
          : i32x4.splat(scalarCode(registers, value, quad));
      }
      const step = op === "load8" ? 4 : op === "load16" ? 2 : 1;
      const insert = (into: V128, lane: number) => LANE_LOADS[op](address(lane), into, lane * step, immediate);
      return [1, 2, 3].reduce(
        insert,
        op === "load32" ? v128.load32Zero(address(0), immediate) : insert(registers.splat(0), 0),
      );
    }
  }
  const shift = SHIFTS[op];
  if (shift && args[1].rate !== PER_LANE)
    return shift(registers.vector(args[0], quad), registers.scalar(args[1], quad));
  const operands = vectors();
  const result = VECTOR[op]?.(...operands) ?? doubleOperation(op, operands, immediate);
  if (result) return result;
  if (value.rate !== PER_LANE) return i32x4.splat(scalarCode(registers, value, quad));
  return laneByLane((lane) => scalarCode(registers, value, quad, lane));
}
