import { QUAD } from "../../../ir/constants.ts";
import { AVX512, type Form, VECTOR } from "../assembly/forms.ts";
import { type Code, type Details, type Operand, type Register, VECTOR_FILE } from "../code.ts";

export const QUAD_BYTES = 4 * QUAD;

/** Two bits for each lane. */
const selector = (lanes: readonly number[]) => lanes.reduce((bits, lane, i) => bits | ((lane & 3) << (2 * i)), 0);

/** Writes instructions on vectors of so many quads, and moves lanes about in them. */
export class Vectors {
  readonly code: Code;
  readonly quads: number;
  readonly bytes: number;

  constructor(code: Code, quads: number) {
    this.code = code;
    this.quads = quads;
    this.bytes = quads * QUAD_BYTES;
  }

  resized(quads: number): Vectors {
    return quads === this.quads ? this : new Vectors(this.code, quads);
  }

  constant(...words: readonly number[]): Register {
    return this.code.constant(VECTOR_FILE, this.bytes, words);
  }

  variable(): Register {
    return this.code.register(VECTOR_FILE, this.bytes);
  }

  op(form: Form, inputs: readonly Operand[], immediate = 0, details?: Details): Register {
    return this.code.value(VECTOR_FILE, this.bytes, form, inputs, { length: this.bytes, immediate, ...details });
  }

  /** The result may be the whole vector again: only its first quad counts. */
  quadOf(vector: Register, quad: number): Register {
    if (quad === 0) return vector;
    if (vector.words) return this.resized(1).constant(...wordsOfQuad(vector.words, quad));
    return this.resized(1).op(VECTOR.extractQuad, [vector], quad, { length: vector.bytes });
  }

  /** Each is a register or a place in memory. */
  join(quads: readonly Operand[]): Register {
    const [first] = quads;
    const constants = quads.flatMap((quad) =>
      quad.kind === "register" && quad.words ? wordsOfQuad(quad.words, 0) : [],
    );
    if (constants.length === QUAD * quads.length) return this.constant(...constants);
    if (first.kind === "register" && this.quads === 4 && quads.every((quad) => quad === first))
      return this.op(AVX512.shuffleQuads, [first, first]);
    let vector = first.kind === "register" ? first : this.resized(1).op(VECTOR.movups, [first]);
    for (let quad = 1; quad < quads.length; quad++)
      vector = this.resized(quad === 1 ? 2 : 4).op(VECTOR.insertQuad, [vector, quads[quad]], quad);
    return vector;
  }

  /** Within each quad: lanes 0 to 3 are those of `a`, and 4 to 7 those of `b`. */
  shuffle(a: Register, b: Register, lanes: readonly number[]): Register {
    const [w, x, y, z] = lanes.map((lane) => (lane < QUAD ? a : b));
    if (w === x && x === y && y === z) return this.op(VECTOR.pshufd, [w], selector(lanes));
    if (w === x && y === z) return this.op(VECTOR.shufps, [w, y], selector(lanes));
    if (w === y && x === z) {
      if (selector(lanes) === selector([0, 0, 1, 1])) return this.op(VECTOR.unpcklps, [w, x]);
      if (selector(lanes) === selector([2, 2, 3, 3])) return this.op(VECTOR.unpckhps, [w, x]);
    }
    const low = this.op(VECTOR.shufps, [w, x], selector([lanes[0], 0, lanes[1], 0]));
    const high = this.op(VECTOR.shufps, [y, z], selector([lanes[2], 0, lanes[3], 0]));
    return this.shuffle(low, high, [0, 2, 4, 6]);
  }
}

const wordsOfQuad = (words: readonly number[], quad: number) =>
  [0, 1, 2, 3].map((lane) => words[(QUAD * quad + lane) % words.length]);
