import { QUAD, STOPPED } from "../../ir/constants.ts";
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
import type { Address } from "./assembly/assembler.ts";
import { AVX512, CONDITION, type Form, GENERAL, VECTOR } from "./assembly/forms.ts";
import { Code, GENERAL_FILE, type Label, MASK_FILE, type Operand, type Register } from "./code.ts";
import {
  ARGUMENTS,
  FAULT,
  type InstructionSet,
  MEMORY,
  MOST_KERNELS,
  MOST_PASSAGES,
  OWN,
  RAX,
  SHARED,
} from "./convention.ts";
import { BOOLEANS, SELECTORS, type Selectors } from "./select/arithmetic.ts";
import type { Booleans } from "./select/booleans.ts";
import { Effects, own } from "./select/effects.ts";
import { DeviceMemory } from "./select/memory.ts";
import { Scalars } from "./select/scalars.ts";
import { QUAD_BYTES, Vectors } from "./select/vectors.ts";

/** What a function needs to know of the module round it. */
export interface Surroundings {
  readonly instructionSet: InstructionSet;
  /** The word that holds the address of its tables. */
  readonly tables: Address;
}

export const REGISTER_QUADS: Record<InstructionSet, number> = { avx2: 2, avx512: 4 };

const LANE_NUMBERS = [...Array(16).keys()];

/** Selects the instructions of one function. A function's number is where it starts in the code. */
export class X64Machine implements Machine<Register, Label> {
  readonly registerQuads: number;
  readonly code = new Code();
  readonly #scalars = new Scalars(this.code);
  /** By their quads. */
  readonly #vectors = [0, 1, 2, 3, 4].map((quads) => new Vectors(this.code, quads));
  readonly #booleans: Booleans;
  readonly #selectors: Selectors;
  readonly #memory: DeviceMemory;
  readonly #effects: Effects;
  readonly #surroundings: Surroundings;
  /** Of the widest register that the kernel uses. */
  readonly #widest: Vectors;

  constructor(lanes: number, surroundings: Surroundings) {
    const { instructionSet } = surroundings;
    this.#surroundings = surroundings;
    this.registerQuads = REGISTER_QUADS[instructionSet];
    this.#widest = this.#vectors[Math.min(this.registerQuads, lanes / QUAD)];
    this.#booleans = BOOLEANS[instructionSet];
    this.#selectors = SELECTORS[instructionSet];
    this.#memory = new DeviceMemory(this.code, this.#scalars, this.#booleans);
    this.#effects = new Effects(this.code, this.#scalars, this.#memory);
  }

  constant(words: readonly number[], { quads, isBool }: Shape): Register {
    if (quads === SCALAR) return this.#scalars.constant(isBool ? -words[0] : words[0]);
    return isBool ? this.#booleans.constant(this.#vectors[quads], words) : this.#vectors[quads].constant(...words);
  }

  parameter(index: number): Register {
    return this.code.parameters[index];
  }

  table(offset: number): Register {
    const tables = this.#scalars.op(GENERAL.mov, [{ kind: "memory", ...this.#surroundings.tables, index: undefined }]);
    return this.#scalars.plus(tables, offset);
  }

  variable({ quads, isBool }: Shape): Register {
    if (quads === SCALAR) return this.code.register(GENERAL_FILE, 4);
    return isBool ? this.#booleans.variable(this.#vectors[quads]) : this.#vectors[quads].variable();
  }

  assign(variable: Register, value: Register): void {
    this.code.assign(variable, value);
  }

  compute(op: PureOp, args: readonly Register[], { quads }: Shape, immediate: number): Register {
    if (quads === SCALAR && op !== "div" && op !== "divUnsigned") return this.#scalars.compute(op, args);
    if (!(op in this.#selectors)) throw new Error(`${op} has no vector form`);
    const v = this.#vectors[quads || 1];
    const vectors = args.map((arg) => (arg.file === GENERAL_FILE ? this.#splat(v, arg) : arg));
    const result = this.#selectors[op as keyof Selectors](v, vectors, immediate);
    return quads === SCALAR ? this.extract(result, 0, false) : result;
  }

  splat(scalar: Register, { quads, isBool }: Shape): Register {
    const v = this.#vectors[quads];
    if (!isBool) return this.#splat(v, scalar);
    return this.#booleans.fromWords(v, this.#splat(v, this.#scalars.compute("maskOf", [scalar])));
  }

  extract(vector: Register, lane: number, isBool: boolean): Register {
    if (isBool) return this.#someBits(vector, lane, 1);
    if (vector.words || (lane > 0 && vector.bytes > QUAD_BYTES)) return this.#memory.wordOf(vector, lane);
    return this.#scalars.op(lane === 0 ? VECTOR.movdToGeneral : VECTOR.pextrd, [vector], { immediate: lane });
  }

  quadOf(vector: Register, quad: number): Register {
    return this.#booleans.quadOf(this.#vectors[1], vector, quad);
  }

  joinQuads(quads: readonly Register[]): Register {
    const [booleans, v] = [this.#booleans, this.#vectors[quads.length]];
    if (quads[0].file !== MASK_FILE) return v.join(quads);
    return booleans.fromWords(v, v.join(quads.map((quad) => booleans.toWords(this.#vectors[1], quad))));
  }

  signBits(vector: Register, quad: number): Register {
    return this.#someBits(vector, QUAD * quad, QUAD);
  }

  any(vectors: readonly Register[], quads: number): Register {
    return this.#scalars.boolean(this.#booleans.any(this.#vectors[quads], vectors));
  }

  load(op: WordLoad, place: Place<Register>): Register {
    return this.#memory.load(op, place);
  }

  loadSplats(places: readonly Place<Register>[]): Register {
    return this.#memory.loadSplats(places);
  }

  loadQuads(places: readonly Place<Register>[]): Register {
    return this.#memory.loadQuads(places);
  }

  gather(op: Exclude<LoadOp, "loadQuad">, places: Places<Register>): Register {
    return this.#memory.gather(op, places);
  }

  store(op: WordStore, place: Place<Register>, word: Register): void {
    this.#memory.store(op, place, word);
  }

  storeQuads(places: readonly Place<Register>[], vector: Register, mask?: Register): void {
    this.#memory.storeQuads(places, vector, mask);
  }

  scatter(op: WordStore, places: Places<Register>, vector: Register, mask?: Register): void {
    this.#memory.scatter(op, places, vector, mask);
  }

  atomic(op: AtomicOp, address: Register, operand: Register, comparator: Register): Register {
    return this.#effects.atomic(op, address, operand, comparator);
  }

  atomicLanes(
    op: AtomicOp,
    { address, quads }: Places<Register>,
    operands: Register,
    comparators: Register,
    mask?: Register,
  ): Register {
    const [booleans, v] = [this.#booleans, this.#vectors[quads]];
    const results = this.code.variable(v.constant(0));
    this.#memory.forEachLane(quads, mask, [address, operands, comparators], ([at, operand, comparator], lane) => {
      const before = this.#splat(v, this.atomic(op, at, operand, comparator));
      const isLane = booleans.compare(
        v,
        "eq",
        this.#splat(v, lane),
        v.constant(...LANE_NUMBERS.slice(0, QUAD * quads)),
      );
      this.assign(results, booleans.select(v, isLane, before, results));
    });
    return results;
  }

  fill(address: Register, byte: Register, count: Register): void {
    this.#effects.fill(address, byte, count);
  }

  copy(to: Register, from: Register, count: Register): void {
    this.#effects.copy(to, from, count);
  }

  prefetch(place: Place<Register>): void {
    this.code.emit(GENERAL.prefetch, [this.#memory.at(place)], { isNeeded: true });
  }

  clock(): Register {
    return this.#effects.microseconds();
  }

  mustStop(): Register {
    return this.#effects.isPastDeadline();
  }

  call(callee: number, args: readonly Register[]): Register {
    return this.#call(GENERAL.call, [], callee, args);
  }

  callIndirect(given: Register, args: readonly Register[]): Register {
    const [code, scalars] = [this.code, this.#scalars];
    const index = scalars.compute("minUnsigned", [given, scalars.constant(MOST_KERNELS)]);
    const entry = scalars.op(GENERAL.mov64, [
      { kind: "memory", base: MEMORY, index, scale: 3, displacement: SHARED.kernels },
    ]);
    code.rarely({ condition: CONDITION.equal, setter: code.emit(GENERAL.cmpImmediate64, [entry]) }, () => {
      code.emit(GENERAL.store32, [own(OWN.fault), scalars.constant(FAULT.noSuchKernel)], { isNeeded: true });
      this.return(scalars.constant(STOPPED));
    });
    return this.#call(GENERAL.callIndirect, [entry], 0, args);
  }

  handOver(place: number, vector: Register): void {
    const words = vector.file === MASK_FILE ? this.#booleans.toWords(this.#widest, vector) : vector;
    this.code.emit(VECTOR.store, [this.#passage(place), words], { length: this.#widest.bytes, isNeeded: true });
  }

  takeOver(place: number): Register {
    return this.#widest.op(VECTOR.movups, [this.#passage(place)]);
  }

  block(write: (end: Label) => void): void {
    this.code.block(write);
  }

  loop(carried: readonly Register[], write: (start: Label) => void): void {
    this.code.loop(carried, write);
  }

  if(condition: Register, write: () => void, usually?: boolean): void {
    const [code, scalars] = [this.code, this.#scalars];
    if (usually === false) {
      code.rarely(scalars.flags(condition), write);
      return;
    }
    code.block((end) => {
      code.jump(end, scalars.flags(condition, false));
      write();
    });
    if (usually) code.coolDown();
  }

  jump(target: Label, condition?: Register): void {
    this.code.jump(target, condition && this.#scalars.flags(condition));
  }

  return(word: Register): void {
    this.code.emit(GENERAL.ret, [], { fixed: { inputs: [[word, RAX]], clobbers: [] }, isNeeded: true });
    this.code.endPath();
  }

  #splat(v: Vectors, scalar: Register): Register {
    if (scalar.words) return v.constant(...scalar.words);
    if (this.#surroundings.instructionSet === "avx512") return v.op(AVX512.broadcastGeneral, [scalar]);
    return v.op(VECTOR.broadcastWord, [this.#vectors[1].op(VECTOR.movd, [scalar])]);
  }

  /** The highest bits of some lanes. */
  #someBits(vector: Register, first: number, count: number): Register {
    const scalars = this.#scalars;
    const v = this.#vectors[first < QUAD ? 1 : first < 2 * QUAD ? 2 : 4];
    const bits = this.#booleans.bits(v, vector);
    const shifted = first === 0 ? bits : scalars.change(GENERAL.shr, bits, first);
    return first + count === QUAD * v.quads ? shifted : scalars.change(GENERAL.andImmediate, shifted, (1 << count) - 1);
  }

  #call(form: Form, inputs: readonly Operand[], immediate: number, args: readonly Register[]): Register {
    this.#memory.forgetLoads();
    const fixed = { inputs: args.map((arg, i) => [arg, ARGUMENTS[i]] as const), result: RAX, clobbers: "all" } as const;
    return this.#scalars.op(form, inputs, { immediate, fixed, isNeeded: true });
  }

  #passage(place: number) {
    if (place >= MOST_PASSAGES) throw new Error("a subroutine has too many arguments");
    return own(OWN.passages - 64 * place);
  }
}
