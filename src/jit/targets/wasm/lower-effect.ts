import { UNIFORM, type Value, variesInQuad } from "../../ir/nodes.ts";
import { ATOMIC_OPS, type AtomicOp } from "../../ir/operations.ts";
import { SCALAR } from "./arithmetic.ts";
import type { I32 } from "./binary/code.ts";
import { poll, setVectorGlobal } from "./binary/encode-module.ts";
import { atomic, call, callIndirect, copyMemory, fillMemory, i32, i32x4, v128 } from "./binary/instructions.ts";
import type { Registers } from "./registers.ts";

const SCALAR_STORES = { store8: i32.store8, store16: i32.store16, store32: i32.store };
const LANE_STORES = {
  store8: [v128.store8Lane, 4],
  store16: [v128.store16Lane, 2],
  store32: [v128.store32Lane, 1],
} as const;

/** Writes a store, an atomic or a call. `functionIndex` places a callee in the module. */
export function lowerEffect(registers: Registers, value: Value, functionIndex: (callee: number) => number): void {
  const { code, quads } = registers;
  const { op, args, immediate } = value;
  const uniforms = () => args.map((arg) => registers.scalar(arg, quads[0]));
  switch (op) {
    case "store8":
    case "store16":
    case "store32":
      lowerStore(registers, op, value);
      break;
    case "storeQuad":
      for (const quad of quads) {
        const [address, offset] = registers.place(value, quad);
        const words = registers.vector(args[1], quad);
        const merged = registers.allActive
          ? words
          : v128.bitselect(registers.mask[quad].value, words, v128.load(address, offset));
        code.emit(v128.store(address, merged, offset));
      }
      break;
    case "atomic":
      for (const quad of quads) code.set(registers.vectorLocal(value, quad), registers.splat(0));
      forEachActiveLane(registers, (quad, lane) => {
        const result = registers.vectorLocal(value, quad);
        const operands = args.map((arg) => registers.scalar(arg, quad, lane));
        code.set(result, i32x4.replaceLane(result.value, lane, atomicCode(registers, ATOMIC_OPS[immediate], operands)));
      });
      break;
    case "handOver":
      for (const quad of quads)
        code.emit(setVectorGlobal(registers.globals.passage(immediate, quad), registers.vector(args[0], quad)));
      break;
    case "fill":
    case "copy": {
      const [to, from, count] = uniforms();
      code.emit((op === "fill" ? fillMemory : copyMemory)(to, from, count));
      break;
    }
    case "clock":
    case "atomicOnce":
      code.set(
        registers.scalarLocal(value, 0),
        op === "clock" ? poll() : atomicCode(registers, ATOMIC_OPS[immediate], uniforms()),
      );
      registers.convert(value);
      break;
    default: {
      const words = uniforms();
      const result = op === "call" ? call(functionIndex(immediate), words) : callIndirect(words[4], words.slice(0, 4));
      code.set(registers.scalarLocal(value, 0), result);
      registers.convert(value);
    }
  }
}

function lowerStore(registers: Registers, op: keyof typeof SCALAR_STORES, value: Value): void {
  const { code } = registers;
  const [address, word] = value.args;
  const storeScalar = (quad: number) => {
    const [base, offset] = registers.place(value, quad);
    code.emit(SCALAR_STORES[op](base, registers.scalar(word, quad), offset));
  };
  if (address.rate === UNIFORM && word.rate === UNIFORM) storeScalar(registers.quads[0]);
  else if (!variesInQuad(address) && !variesInQuad(word)) {
    for (const quad of registers.quads) {
      if (registers.allActive) storeScalar(quad);
      else code.if(i32x4.bitmask(registers.mask[quad].value), () => storeScalar(quad));
    }
  } else {
    const [storeLane, step] = LANE_STORES[op];
    forEachActiveLane(registers, (quad, lane) => {
      const [base, offset] = registers.place(value, quad, lane);
      code.emit(storeLane(base, registers.vector(word, quad), lane * step, offset));
    });
  }
}

function forEachActiveLane(registers: Registers, write: (quad: number, lane: number) => void): void {
  const { code } = registers;
  for (const quad of registers.quads) {
    const active = registers.allActive ? undefined : code.variable("i32", i32x4.bitmask(registers.mask[quad].value));
    for (let lane = 0; lane < 4; lane++) {
      if (active) code.if(i32.and(active.value, i32.const(1 << lane)), () => write(quad, lane));
      else write(quad, lane);
    }
  }
}

function atomicCode({ code }: Registers, op: AtomicOp, [address, word, comparator]: readonly I32[]): I32 {
  if (op === "compareExchange") return atomic.compareExchange(address, comparator, word);
  if (op === "add" || op === "and" || op === "or" || op === "xor" || op === "exchange")
    return atomic[op](address, word);
  // WebAssembly has no atomic minimum or maximum: try until no other thread has come between.
  const seen = code.variable("i32", i32.const(0));
  code.loop((again) => {
    code.set(seen, i32.load(address));
    const wanted = SCALAR[op]?.(seen.value, word) ?? word;
    code.branchIf(i32.ne(atomic.compareExchange(address, seen.value, wanted), seen.value), again);
  });
  return seen.value;
}
