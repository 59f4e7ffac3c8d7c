// Atomics, block moves and the clock: the instructions that insist on their registers.
import type { AtomicOp } from "../../../ir/operations.ts";
import { CONDITION, GENERAL, VECTOR } from "../assembly/forms.ts";
import type { Code, Memory, Register } from "../code.ts";
import { MEMORY, OWN, R11, RAX, RCX, RDI, RSI, SHARED, THREAD } from "../convention.ts";
import type { DeviceMemory } from "./memory.ts";
import type { Scalars } from "./scalars.ts";
import { QUAD_BYTES, Vectors } from "./vectors.ts";

/** Linux's numbers. */
const [CLOCK_GETTIME, REAL_TIME, MONOTONIC_TIME] = [228, 0, 1];
/** Multiplying by this and shifting by 38 divides a word by 1000. */
const THOUSANDTH = 274877907;

export const own = (displacement: number): Memory => ({ kind: "memory", base: THREAD, displacement });

export class Effects {
  readonly #code: Code;
  readonly #scalars: Scalars;
  readonly #memory: DeviceMemory;

  constructor(code: Code, scalars: Scalars, memory: DeviceMemory) {
    this.#code = code;
    this.#scalars = scalars;
    this.#memory = memory;
  }

  atomic(op: AtomicOp, address: Register, operand: Register, comparator: Register): Register {
    const [code, scalars] = [this.#code, this.#scalars];
    this.#memory.forgetLoads();
    const place = this.#memory.at({ address, offset: 0 });
    if (op === "add" || op === "exchange")
      return scalars.op(op === "add" ? GENERAL.xadd : GENERAL.xchg, [place], { tied: operand, isNeeded: true });
    const swap = (expected: Register, word: Register) =>
      scalars.op(GENERAL.cmpxchg, [place, word], {
        fixed: { inputs: [[expected, RAX]], result: RAX, clobbers: [] },
        isNeeded: true,
      });
    if (op === "compareExchange") return swap(comparator, operand);
    // No instruction does the others and gives the old word: try until no other thread has come between.
    const seen = code.variable(scalars.op(GENERAL.mov, [place]));
    code.block((end) =>
      code.loop([], (again) => {
        const found = swap(seen, scalars.compute(op, [seen, operand]));
        code.jump(end, scalars.comparison(CONDITION.equal, found, seen)());
        code.assign(seen, found);
        code.jump(again);
      }),
    );
    return seen;
  }

  fill(address: Register, byte: Register, count: Register): void {
    const inputs = [
      [this.#memory.pointer(address), RDI],
      [byte, RAX],
      [count, RCX],
    ] as const;
    this.#code.emit(GENERAL.repStosb, [], { fixed: { inputs, clobbers: [] }, isNeeded: true });
    this.#memory.forgetLoads();
  }

  copy(to: Register, from: Register, count: Register): void {
    const [code, scalars, memory] = [this.#code, this.#scalars, this.#memory];
    code.block((end) => {
      const wouldOvertake = scalars.comparison(CONDITION.below, scalars.compute("sub", [to, from]), count);
      code.rarely(wouldOvertake(), () => {
        this.#copyBackwards(to, from, count);
        code.jump(end);
      });
      const inputs = [
        [memory.pointer(to), RDI],
        [memory.pointer(from), RSI],
        [count, RCX],
      ] as const;
      code.emit(GENERAL.repMovsb, [], { fixed: { inputs, clobbers: [] }, isNeeded: true });
    });
  }

  microseconds(): Register {
    const scalars = this.#scalars;
    const [seconds, nanoseconds] = this.#time(MONOTONIC_TIME);
    const fraction = scalars.change(
      GENERAL.shr64,
      scalars.op(GENERAL.imulImmediate64, [nanoseconds], { immediate: THOUSANDTH }),
      38,
    );
    return scalars.op(GENERAL.add, [fraction], {
      tied: scalars.op(GENERAL.imulImmediate, [seconds], { immediate: 1e6 }),
    });
  }

  isPastDeadline(): Register {
    const [code, scalars] = [this.#code, this.#scalars];
    const [seconds, nanoseconds] = this.#time(REAL_TIME);
    const base = scalars.op(GENERAL.imulImmediate64, [seconds], { immediate: 1e9 });
    const now = scalars.op(GENERAL.lea64, [{ kind: "memory", base, index: nanoseconds, displacement: 0 }]);
    const deadline = scalars.op(GENERAL.mov64, [{ kind: "memory", base: MEMORY, displacement: SHARED.deadline }]);
    return scalars.boolean(() => ({ condition: CONDITION.greater, setter: code.emit(GENERAL.cmp64, [now, deadline]) }));
  }

  /** Straight from the system, which leaves the vector registers as they are. */
  #time(clock: number): readonly [seconds: Register, nanoseconds: Register] {
    const scalars = this.#scalars;
    const inputs = [
      [scalars.constant(CLOCK_GETTIME), RAX],
      [scalars.constant(clock), RDI],
      [scalars.op(GENERAL.lea64, [own(OWN.time)]), RSI],
    ] as const;
    this.#code.emit(GENERAL.syscall, [], { fixed: { inputs, clobbers: [RCX, R11] }, isNeeded: true });
    return [scalars.op(GENERAL.mov64, [own(OWN.time)]), scalars.op(GENERAL.mov64, [own(OWN.time + 8)])];
  }

  #copyBackwards(to: Register, from: Register, count: Register): void {
    const [code, scalars, memory] = [this.#code, this.#scalars, this.#memory];
    const left = code.variable(count);
    const at = (base: Register): Memory => ({ kind: "memory", base, index: left, displacement: 0 });
    const [target, source] = [at(memory.pointer(to)), at(memory.pointer(from))];
    const inSteps = (bytes: number, move: () => void) =>
      code.block((end) =>
        code.loop([], (again) => {
          code.jump(end, scalars.comparison(CONDITION.below, left, scalars.constant(bytes))());
          code.assign(left, scalars.plus(left, -bytes));
          move();
          code.jump(again);
        }),
      );
    inSteps(QUAD_BYTES, () => {
      const quad = new Vectors(code, 1).op(VECTOR.movups, [source]);
      code.emit(VECTOR.store, [target, quad], { length: QUAD_BYTES, isNeeded: true });
    });
    inSteps(1, () => code.emit(GENERAL.store8, [target, scalars.op(GENERAL.movzx8, [source])], { isNeeded: true }));
  }
}
