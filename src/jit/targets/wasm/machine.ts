import type { AtomicOp, LoadOp, PureOp } from "../../ir/operations.ts";
import {
  type Machine,
  type Place,
  type Places,
  SCALAR,
  type Shape,
  type WordLoad,
  type WordStore,
} from "../../machine.ts";
import { type Operand, scalarOperation, vectorOperation } from "./arithmetic.ts";
import { type I32, Local, type V128 } from "./binary/code.ts";
import { clock, mustStop, setVectorGlobal, tableAddress, vectorGlobal } from "./binary/encode-module.ts";
import { FunctionBuilder } from "./binary/function-builder.ts";
import {
  atomic,
  call,
  callIndirect,
  copyMemory,
  fillMemory,
  i32,
  i32x4,
  returnValue,
  v128,
} from "./binary/instructions.ts";
import type { Target } from "./binary/steps.ts";
import type { Dialect } from "./dialect.ts";
import type { Constant, Globals } from "./globals.ts";

interface Register extends Operand {
  readonly local?: Local;
}

const LANES = [0, 1, 2, 3];
const SCALAR_LOADS = { load8: i32.load8U, load16: i32.load16U, load32: i32.load };
const SCALAR_STORES = { store8: i32.store8, store16: i32.store16, store32: i32.store };
/** With how many of their own lanes make up a word. */
const LANE_LOADS = { load8: [v128.load8Lane, 4], load16: [v128.load16Lane, 2], load32: [v128.load32Lane, 1] } as const;
const LANE_STORES = {
  store8: [v128.store8Lane, 4],
  store16: [v128.store16Lane, 2],
  store32: [v128.store32Lane, 1],
} as const;

const untyped = (code: I32 | V128) => code as I32 & V128;
const inLocal = (local: Local): Register => ({
  isScalar: local.type === "i32",
  local,
  read: () => untyped(local.value as I32),
});
const laneOf = (vector: Register, lane: number) => i32x4.extractLane(vector.read(), lane);

/** Writes one function, with a quad in each `v128`. */
export class WasmMachine implements Machine<Register, Target> {
  readonly registerQuads = 1;
  readonly code = new FunctionBuilder();
  readonly #dialect: Dialect;
  readonly #globals: Globals;
  readonly #constant: Constant;

  /** `isPlanned` promises that the function will go through `spill`. */
  constructor(dialect: Dialect, globals: Globals, isPlanned: boolean) {
    this.#dialect = dialect;
    this.#globals = globals;
    this.#constant = isPlanned ? globals.constantVariables() : globals.loadConstant;
  }

  constant(words: readonly number[], { quads, isBool }: Shape): Register {
    if (quads === SCALAR) {
      const constant = isBool ? -words[0] : words[0];
      return { isScalar: true, constant, read: () => untyped(i32.const(constant)) };
    }
    const lanes = LANES.map((lane) => words[lane % words.length]);
    // Engines fold a literal mask of all lanes away.
    const make = lanes.every((word) => word === -1) ? v128.const : this.#constant;
    return { isScalar: false, read: () => untyped(make(lanes)) };
  }

  parameter(index: number): Register {
    return inLocal(this.code.parameters[index]);
  }

  table(offset: number): Register {
    return this.#scalar(i32.add(tableAddress, i32.const(offset)));
  }

  variable({ quads }: Shape): Register {
    return inLocal(new Local(quads === SCALAR ? "i32" : "v128"));
  }

  assign({ local }: Register, value: Register): void {
    if (local && local !== value.local) this.code.set(local, value.read());
  }

  compute(op: PureOp, args: readonly Register[], { quads }: Shape, immediate: number): Register {
    if (quads === SCALAR)
      return this.#scalar(
        scalarOperation(
          op,
          args.map(({ read }) => read()),
        ),
      );
    if (op === "maskOf") return args[0];
    return this.#vector(vectorOperation(op, args, immediate, this.#dialect, this.#constant));
  }

  splat({ read }: Register, { isBool }: Shape): Register {
    return this.#vector(i32x4.splat(isBool ? i32.sub(i32.const(0), read()) : read()));
  }

  extract(vector: Register, lane: number, isBool: boolean): Register {
    return this.#scalar(isBool ? i32.and(laneOf(vector, lane), i32.const(1)) : laneOf(vector, lane));
  }

  quadOf(vector: Register): Register {
    return vector;
  }

  joinQuads([quad]: readonly Register[]): Register {
    return quad;
  }

  signBits({ read }: Register): Register {
    return this.#scalar(i32x4.bitmask(read()));
  }

  any(vectors: readonly Register[]): Register {
    return this.#scalar(i32.ne(i32x4.bitmask(vectors.map(({ read }): V128 => read()).reduce(v128.or)), i32.const(0)));
  }

  load(op: WordLoad, { address, offset }: Place<Register>): Register {
    return this.#scalar(SCALAR_LOADS[op](address.read(), offset));
  }

  loadSplats([{ address, offset }]: readonly Place<Register>[]): Register {
    if (offset === 0 || !this.#dialect.addsSplatOffset) return this.#vector(v128.load32Splat(address.read(), offset));
    return this.#vector(v128.load32Splat(i32.add(address.read(), i32.const(offset))));
  }

  loadQuads([{ address, offset }]: readonly Place<Register>[]): Register {
    return this.#vector(v128.load(address.read(), offset));
  }

  gather(op: Exclude<LoadOp, "loadQuad">, { address, offset }: Places<Register>): Register {
    if (op === "loadPairsLow" || op === "loadPairsHigh") {
      const lane = op === "loadPairsLow" ? 0 : 2;
      const first = v128.load64Zero(laneOf(address, lane), offset);
      return this.#vector(v128.load64Lane(laneOf(address, lane + 1), first, 1, offset));
    }
    const [loadLane, step] = LANE_LOADS[op];
    const insert = (into: V128, lane: number) => loadLane(laneOf(address, lane), into, lane * step, offset);
    const first =
      op === "load32" ? v128.load32Zero(laneOf(address, 0), offset) : insert(this.#constant([0, 0, 0, 0]), 0);
    return this.#vector([1, 2, 3].reduce(insert, first));
  }

  store(op: WordStore, { address, offset }: Place<Register>, word: Register): void {
    this.code.emit(SCALAR_STORES[op](address.read(), word.read(), offset));
  }

  storeQuads([{ address, offset }]: readonly Place<Register>[], vector: Register, mask?: Register): void {
    const words = mask ? v128.bitselect(mask.read(), vector.read(), v128.load(address.read(), offset)) : vector.read();
    this.code.emit(v128.store(address.read(), words, offset));
  }

  scatter(op: WordStore, { address, offset }: Places<Register>, vector: Register, mask?: Register): void {
    const [storeLane, step] = LANE_STORES[op];
    this.#forEachLane(mask, (lane) =>
      this.code.emit(storeLane(laneOf(address, lane), vector.read(), lane * step, offset)),
    );
  }

  atomic(op: AtomicOp, address: Register, operand: Register, comparator: Register): Register {
    return this.#scalar(this.#atomic(op, address.read(), operand.read(), comparator.read()));
  }

  atomicLanes(
    op: AtomicOp,
    { address }: Places<Register>,
    operands: Register,
    comparators: Register,
    mask?: Register,
  ): Register {
    const results = this.code.variable("v128", this.#constant([0, 0, 0, 0]));
    this.#forEachLane(mask, (lane) => {
      const before = this.#atomic(op, laneOf(address, lane), laneOf(operands, lane), laneOf(comparators, lane));
      this.code.set(results, i32x4.replaceLane(results.value, lane, before));
    });
    return inLocal(results);
  }

  fill(address: Register, byte: Register, count: Register): void {
    this.code.emit(fillMemory(address.read(), byte.read(), count.read()));
  }

  copy(to: Register, from: Register, count: Register): void {
    this.code.emit(copyMemory(to.read(), from.read(), count.read()));
  }

  /** WebAssembly has no way to say it. */
  prefetch(): void {}

  clock(): Register {
    return this.#scalar(clock());
  }

  mustStop(): Register {
    return this.#scalar(mustStop());
  }

  call(callee: number, args: readonly Register[]): Register {
    return this.#scalar(
      call(
        callee,
        args.map(({ read }) => read()),
      ),
    );
  }

  callIndirect(index: Register, args: readonly Register[]): Register {
    return this.#scalar(
      callIndirect(
        index.read(),
        args.map(({ read }) => read()),
      ),
    );
  }

  handOver(place: number, { read }: Register): void {
    this.code.emit(setVectorGlobal(this.#globals.passage(place), read()));
  }

  takeOver(place: number): Register {
    return this.#vector(vectorGlobal(this.#globals.passage(place)));
  }

  block(write: (end: Target) => void): void {
    this.code.block(write);
  }

  loop(_carried: readonly Register[], write: (start: Target) => void): void {
    this.code.loop(write);
  }

  if({ read }: Register, write: () => void, usually?: boolean): void {
    this.code.if(read(), write, usually);
  }

  jump(target: Target, condition?: Register): void {
    if (condition) this.code.branchIf(condition.read(), target);
    else this.code.branch(target);
  }

  return({ read }: Register): void {
    this.code.emit(returnValue(read()));
  }

  #scalar(value: I32): Register {
    return inLocal(this.code.variable("i32", value));
  }

  #vector(value: V128): Register {
    return inLocal(this.code.variable("v128", value));
  }

  #forEachLane(mask: Register | undefined, write: (lane: number) => void): void {
    const active = mask && this.signBits(mask);
    for (const lane of LANES) {
      if (active) this.code.if(i32.and(active.read(), i32.const(1 << lane)), () => write(lane));
      else write(lane);
    }
  }

  #atomic(op: AtomicOp, address: I32, operand: I32, comparator: I32): I32 {
    if (op === "compareExchange") return atomic.compareExchange(address, comparator, operand);
    if (op === "add" || op === "and" || op === "or" || op === "xor" || op === "exchange")
      return atomic[op](address, operand);
    // WebAssembly has no atomic minimum or maximum: try until no other thread has come between.
    const { code } = this;
    const seen = code.variable("i32", i32.const(0));
    code.loop((again) => {
      code.set(seen, i32.load(address));
      const wanted = scalarOperation(op, [seen.value, operand]);
      code.branchIf(i32.ne(atomic.compareExchange(address, seen.value, wanted), seen.value), again);
    });
    return seen.value;
  }
}
