import { type Value, variesInQuad } from "../../ir/nodes.ts";
import { broadcastLane } from "../../passes/rates.ts";
import { doubleOperation, laneByLane, SCALAR, SHIFTS, VECTOR } from "./arithmetic.ts";
import type { I32, V128 } from "./binary/code.ts";
import { vectorGlobal } from "./binary/encode-module.ts";
import { i32, i32x4, v128 } from "./binary/instructions.ts";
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
      return SCALAR_LOADS[op](...registers.place(value, quad));
    default: {
      const operation = SCALAR[op];
      if (!operation) throw new Error(`${op} has no scalar form`);
      return operation(...args.map((arg) => registers.scalar(arg, quad, lane)));
    }
  }
}

function vectorCode(registers: Registers, value: Value, quad: number): V128 {
  const { op, args, immediate } = value;
  const { dialect, constant } = registers;
  const place = (lane: number) => registers.place(value, quad, lane);
  const vectors = () => args.map((arg) => registers.vector(arg, quad));
  switch (op) {
    case "active":
      return registers.mask[quad].value;
    case "takeOver":
      return vectorGlobal(registers.globals.passage(immediate, quad));
    case "ifActive":
      return registers.masked(registers.vector(args[0], quad), quad);
    case "shuffle": {
      const [a, b] = vectors();
      return dialect.shuffle(
        a,
        b,
        [0, 3, 6, 9].map((bit) => (immediate >> bit) & 7),
        constant,
      );
    }
    case "loadQuad":
      return v128.load(...place(0));
    case "loadPairsLow":
    case "loadPairsHigh": {
      const lane = op === "loadPairsLow" ? 0 : 2;
      const [address, offset] = place(lane + 1);
      return v128.load64Lane(address, v128.load64Zero(...place(lane)), 1, offset);
    }
    case "load8":
    case "load16":
    case "load32": {
      if (!variesInQuad(value)) {
        return op === "load32"
          ? v128.load32Splat(...registers.place(value, quad, 0, true))
          : i32x4.splat(scalarCode(registers, value, quad));
      }
      const step = op === "load8" ? 4 : op === "load16" ? 2 : 1;
      const insert = (into: V128, lane: number) => {
        const [address, offset] = place(lane);
        return LANE_LOADS[op](address, into, lane * step, offset);
      };
      return [1, 2, 3].reduce(insert, op === "load32" ? v128.load32Zero(...place(0)) : insert(registers.splat(0), 0));
    }
  }
  const shift = SHIFTS[op];
  if (shift && !variesInQuad(args[1])) {
    const [shifted, count] = [registers.vector(args[0], quad), args[1].constant];
    const special = count === undefined ? undefined : dialect.shiftByConstant(op, shifted, count & 31, constant);
    return special ?? shift(shifted, registers.scalar(args[1], quad));
  }
  const operands = vectors();
  const result = VECTOR[op]?.(...operands) ?? doubleOperation(op, operands, immediate);
  if (result) return result;
  if (!variesInQuad(value)) return i32x4.splat(scalarCode(registers, value, quad));
  return laneByLane((lane) => scalarCode(registers, value, quad, lane));
}
