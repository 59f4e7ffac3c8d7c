// Loads and stores. The processor's own gathers and scatters are slower than moving lane after lane.
import { QUAD } from "../../../ir/constants.ts";
import type { LoadOp } from "../../../ir/operations.ts";
import type { Place, Places, WordLoad, WordStore } from "../../../machine.ts";
import { GENERAL, VECTOR } from "../assembly/forms.ts";
import type { Code, Memory, Part, Register } from "../code.ts";
import { MEMORY } from "../convention.ts";
import type { Booleans } from "./booleans.ts";
import type { Scalars } from "./scalars.ts";
import { QUAD_BYTES, Vectors } from "./vectors.ts";

const LARGEST_DISPLACEMENT = 0x7fffffff;
const LOADS = { load8: GENERAL.movzx8, load16: GENERAL.movzx16, load32: GENERAL.mov };
/** With how many of their own lanes make up a word. */
const INSERTS = { load8: [VECTOR.pinsrb, 4], load16: [VECTOR.pinsrw, 2], load32: [VECTOR.pinsrd, 1] } as const;

const areSpaced = (places: readonly Place<Register>[], bytes: number) =>
  places.every(({ address, offset }, i) => address === places[0].address && offset === places[0].offset + i * bytes);

/** A lane by its number, or by a register that holds it. */
export type Lane = number | Register;

export class DeviceMemory {
  readonly #code: Code;
  readonly #scalars: Scalars;
  readonly #booleans: Booleans;
  readonly #quad: Vectors;
  /** The quads that `loadSplats` has loaded since anything could have changed them. */
  readonly #recent = new Map<string, Register>();
  #recentStretch = -1;

  constructor(code: Code, scalars: Scalars, booleans: Booleans) {
    this.#code = code;
    this.#scalars = scalars;
    this.#booleans = booleans;
    this.#quad = new Vectors(code, 1);
  }

  at({ address, offset }: Place<Register>): Memory {
    const displacement = (offset >>> 0) + ((address.word ?? 0) >>> 0);
    if (displacement <= LARGEST_DISPLACEMENT)
      return { kind: "memory", base: MEMORY, index: address.words ? undefined : address, displacement };
    const base = this.pointer(this.#scalars.constant(offset));
    return { kind: "memory", base, index: address, displacement: 0 };
  }

  /** All 64 bits of an address. */
  pointer(index: Register): Register {
    return this.#scalars.op(GENERAL.lea64, [{ kind: "memory", base: MEMORY, index, displacement: 0 }]);
  }

  /** To be called wherever memory may change. */
  forgetLoads(): void {
    this.#recent.clear();
  }

  /** Goes through the frame: a load costs less than taking a lane out of a register. */
  wordOf(vector: Register, lane: Lane): Register {
    if (vector.word !== undefined) return this.#scalars.constant(vector.word);
    if (vector.words && typeof lane === "number")
      return this.#scalars.constant(vector.words[lane % vector.words.length]);
    const part: Part =
      typeof lane === "number"
        ? { kind: "part", vector, displacement: 4 * lane }
        : { kind: "part", vector, index: lane, displacement: 0 };
    return this.#scalars.op(GENERAL.mov, [part]);
  }

  load(op: WordLoad, place: Place<Register>): Register {
    return this.#scalars.op(LOADS[op], [this.at(place)]);
  }

  loadQuads(places: readonly Place<Register>[]): Register {
    const v = this.#quad.resized(places.length);
    if (areSpaced(places, QUAD_BYTES)) return v.op(VECTOR.movups, [this.at(places[0])]);
    if (areSpaced(places, 0)) return v.op(VECTOR.broadcastQuad, [this.at(places[0])]);
    return v.join(places.map((place) => this.at(place)));
  }

  /** Neighbouring words of a record share their loads. */
  loadSplats(places: readonly Place<Register>[]): Register {
    const v = this.#quad.resized(places.length);
    if (areSpaced(places, 0)) return v.op(VECTOR.broadcastWord, [this.at(places[0])]);
    if (this.#recentStretch !== this.#code.stretch) this.forgetLoads();
    this.#recentStretch = this.#code.stretch;
    const lane = (places[0].offset >> 2) & 3;
    const starts = places.map(({ address, offset }) => ({ address, offset: offset - 4 * lane }));
    const key = starts.map(({ address, offset }) => `${address.id}+${offset}`).join();
    const quads = this.#recent.get(key) ?? this.loadQuads(starts);
    this.#recent.set(key, quads);
    return v.shuffle(quads, quads, [lane, lane, lane, lane]);
  }

  /** Neighbouring invocations mostly read the same word or neighbouring ones, which one load for each quad covers. */
  gather(op: Exclude<LoadOp, "loadQuad">, places: Places<Register>): Register {
    const { address, offset, quads } = places;
    if (op !== "load32" || quads === 1) return this.#laneByLane(op, places);
    const [code, v] = [this.#code, this.#quad.resized(quads)];
    const words = v.variable();
    const steps = this.#stepsInQuad(v, address);
    const isApart = this.#booleans.overlap(v, steps, v.constant(~(QUAD_BYTES - 4)));
    code.block((end) => {
      code.rarely(isApart(), () => {
        code.assign(words, this.#laneByLane(op, places));
        code.jump(end);
      });
      const loaded = this.loadQuads(this.#firstsOfQuads(address, offset, quads));
      code.assign(words, v.op(VECTOR.permilps, [loaded, v.op(VECTOR.psrld, [steps], 2)]));
    });
    return words;
  }

  /** How far each lane's address is past that of its quad's first. */
  #stepsInQuad(v: Vectors, address: Register): Register {
    return v.op(VECTOR.psubd, [address, v.shuffle(address, address, [0, 0, 0, 0])]);
  }

  #firstsOfQuads(addresses: Register, offset: number, quads: number): Place<Register>[] {
    return Array.from({ length: quads }, (_, quad) => ({ address: this.wordOf(addresses, QUAD * quad), offset }));
  }

  #laneByLane(op: Exclude<LoadOp, "loadQuad">, { address, offset, quads }: Places<Register>): Register {
    const v = this.#quad;
    const gatherQuad = (_: unknown, quad: number) => {
      const at = (lane: number) => this.at({ address: this.wordOf(address, QUAD * quad + lane), offset });
      if (op === "loadPairsLow" || op === "loadPairsHigh") {
        const lane = op === "loadPairsLow" ? 0 : 2;
        return v.op(VECTOR.movhps, [v.op(VECTOR.movq, [at(lane)]), at(lane + 1)]);
      }
      const [form, step] = INSERTS[op];
      const insert = (into: Register, lane: number) => v.op(form, [into, at(lane)], lane * step);
      return [1, 2, 3].reduce(insert, op === "load32" ? v.op(VECTOR.movd, [at(0)]) : insert(v.constant(0), 0));
    };
    return v.resized(quads).join(Array.from({ length: quads }, gatherQuad));
  }

  store(op: WordStore, place: Place<Register>, word: Register): void {
    this.#code.emit(GENERAL[op], [this.at(place), word], { isNeeded: true });
    this.forgetLoads();
  }

  /** A masked store reads and writes back the other lanes: a load that follows can then take its data at once. */
  storeQuads(places: readonly Place<Register>[], vector: Register, mask?: Register): void {
    const [code, booleans, quad] = [this.#code, this.#booleans, this.#quad];
    const write = (v: Vectors, to: Memory, words: Register, lanes?: Register) => {
      const merged = lanes ? booleans.select(v, lanes, words, v.op(VECTOR.movups, [to])) : words;
      code.emit(VECTOR.store, [to, merged], { length: v.bytes, isNeeded: true });
    };
    if (areSpaced(places, QUAD_BYTES)) write(quad.resized(places.length), this.at(places[0]), vector, mask);
    else {
      places.forEach((place, i) => {
        if (mask || i === 0 || vector.words)
          write(quad, this.at(place), quad.quadOf(vector, i), mask && booleans.quadOf(quad, mask, i));
        else
          code.emit(VECTOR.storeQuad, [this.at(place), vector], { length: vector.bytes, immediate: i, isNeeded: true });
      });
    }
    this.forgetLoads();
  }

  scatter(op: WordStore, { address, offset, quads }: Places<Register>, vector: Register, mask?: Register): void {
    const [code, booleans, v] = [this.#code, this.#booleans, this.#quad.resized(quads)];
    const write = ([at, word]: readonly Register[]) => this.store(op, { address: at, offset }, word);
    code.block((end) => {
      if (op === "store32") {
        // All lanes must be active: the words of the others may be another thread's.
        const isInLine = booleans.compare(v, "eq", this.#stepsInQuad(v, address), v.constant(0, 4, 8, 12));
        const isOdd = booleans.not(v, mask ? booleans.logic(v, "both", isInLine, mask) : isInLine);
        code.block((odd) => {
          code.jump(odd, booleans.any(v, [isOdd])());
          this.storeQuads(this.#firstsOfQuads(address, offset, quads), vector);
          code.jump(end);
        });
      }
      if (mask) this.forEachLane(quads, mask, [address, vector], write);
      else
        for (let lane = 0; lane < QUAD * quads; lane++) write([this.wordOf(address, lane), this.wordOf(vector, lane)]);
    });
  }

  /** A loop in which `write` gets the words of one lane of the mask after another. */
  forEachLane(
    quads: number,
    mask: Register | undefined,
    vectors: readonly Register[],
    write: (words: readonly Register[], lane: Register) => void,
  ): void {
    const [code, scalars] = [this.#code, this.#scalars];
    // An address in the pool of constants can have no index.
    const inFrame = vectors.map((vector) =>
      vector.words && vector.word === undefined ? code.variable(vector) : vector,
    );
    // This saves them once, before the loop.
    for (const vector of inFrame)
      if (!vector.words) code.emit(undefined, [{ kind: "part", vector, displacement: 0 }], { isNeeded: true });
    const all = scalars.constant((1 << (QUAD * quads)) - 1);
    const left = code.variable(mask ? this.#booleans.bits(this.#quad.resized(quads), mask) : all);
    code.block((end) => {
      code.jump(end, scalars.flags(left, false));
      code.loop([], (start) => {
        const lane = scalars.op(GENERAL.tzcnt, [left]);
        write(
          inFrame.map((vector) => this.wordOf(vector, lane)),
          lane,
        );
        code.assign(left, scalars.op(GENERAL.blsr, [left]));
        code.jump(start, scalars.flags(left));
        code.jump(end);
      });
    });
  }
}
