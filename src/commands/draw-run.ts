import { RowList, WordList } from "../base/row-list.ts";
import { collectYoungGarbage } from "../base/young-garbage.ts";
import type { Draw, DrawArguments, Operation, Origin } from "./command-buffer.ts";

/** A draw whose counts are in the command itself. */
type DirectDraw = Origin & Draw & { readonly parameters: DrawArguments };

export const isDirect = (draw: Origin & Draw): draw is DirectDraw => draw.parameters.from === "command";

/** A command buffer as it is recorded and linked: long stretches of draws are packed. */
export type PackedCommands = readonly (Operation | DrawRun)[];

/** Draws mostly go back and forth between a few sets of state. */
const RECENT_SHAPES = 16;
const DRAWS_PER_COLLECTION = 4096;
const SAME_CONSTANTS = -1;

const COLUMN = {
  shape: 0,
  turn: 1,
  count: 2,
  instanceCount: 3,
  first: 4,
  vertexOffset: 5,
  firstInstance: 6,
  pushed: 7,
};
const WIDTH = Object.keys(COLUMN).length;

/** Whether two draws differ in no more than their counts, their push constants and their turn of the innermost loop. */
function haveSameShape(a: DirectDraw, b: DirectDraw): boolean {
  return (
    a.vertexBindings === b.vertexBindings &&
    a.at === b.at &&
    a.command === b.command &&
    a.state === b.state &&
    a.values === b.values &&
    a.descriptors === b.descriptors &&
    a.indices === b.indices &&
    a.extras === b.extras &&
    a.iteration?.variable === b.iteration?.variable &&
    a.iteration?.outer === b.iteration?.outer
  );
}

/** Consecutive direct draws, each in a few words beside its push constants. As objects they would take 400 bytes. */
export class DrawRun {
  readonly kind = "draws";
  last: DirectDraw;
  /** The first draw of each shape. */
  readonly #shapes: DirectDraw[] = [];
  readonly #rows = new RowList(WIDTH);
  readonly #row = new Int32Array(WIDTH);
  readonly #constants = new WordList();

  constructor(first: DirectDraw) {
    this.last = first;
    this.push(first);
  }

  /** Those of its draws, in the order of their first uses. */
  get states(): Draw["state"][] {
    return this.#shapes.map(({ state }) => state);
  }

  get shapes(): readonly (Origin & Draw)[] {
    return this.#shapes;
  }

  get length(): number {
    return this.#rows.length;
  }

  push(draw: DirectDraw): void {
    const { parameters, pushConstants: bytes } = draw;
    const isPushed = this.#rows.length === 0 || bytes !== this.last.pushConstants;
    const row = this.#row;
    row[COLUMN.shape] = this.#shapeOf(draw);
    row[COLUMN.turn] = draw.iteration?.value ?? 0;
    row[COLUMN.count] = parameters.count;
    row[COLUMN.instanceCount] = parameters.instanceCount;
    row[COLUMN.first] = parameters.first;
    row[COLUMN.vertexOffset] = parameters.vertexOffset;
    row[COLUMN.firstInstance] = parameters.firstInstance;
    row[COLUMN.pushed] = isPushed ? bytes.length : SAME_CONSTANTS;
    this.#rows.push(row);
    for (let i = 0; isPushed && i < bytes.length; i += 4) {
      this.#constants.push(bytes[i] | (bytes[i + 1] << 8) | (bytes[i + 2] << 16) | (bytes[i + 3] << 24));
    }
    this.last = draw;
    if (this.#rows.length % DRAWS_PER_COLLECTION === 0) collectYoungGarbage();
  }

  *[Symbol.iterator](): Generator<Origin & Draw> {
    const [nextRow, nextWord] = [this.#rows.reader(), this.#constants.reader()];
    let pushConstants = new Uint8Array();
    for (let left = this.#rows.length; left > 0; left--) {
      if (left % DRAWS_PER_COLLECTION === 0) collectYoungGarbage();
      const row = nextRow();
      if (row[COLUMN.pushed] !== SAME_CONSTANTS) pushConstants = readBytes(nextWord, row[COLUMN.pushed]);
      const { command, at, iteration, state, values, vertexBindings, indices, extras, descriptors } =
        this.#shapes[row[COLUMN.shape]];
      yield {
        command,
        at,
        iteration: iteration && { variable: iteration.variable, value: row[COLUMN.turn], outer: iteration.outer },
        kind: "draw",
        state,
        values,
        vertexBindings,
        indices,
        parameters: {
          from: "command",
          count: row[COLUMN.count] >>> 0,
          instanceCount: row[COLUMN.instanceCount] >>> 0,
          first: row[COLUMN.first] >>> 0,
          vertexOffset: row[COLUMN.vertexOffset],
          firstInstance: row[COLUMN.firstInstance] >>> 0,
        },
        extras,
        descriptors,
        pushConstants,
      };
    }
  }

  #shapeOf(draw: DirectDraw): number {
    const shapes = this.#shapes;
    for (let i = shapes.length - 1; i >= 0 && i >= shapes.length - RECENT_SHAPES; i--) {
      if (haveSameShape(shapes[i], draw)) return i;
    }
    return shapes.push(draw) - 1;
  }
}

function readBytes(nextWord: () => number, length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(length);
  for (let i = 0, word = 0; i < length; i++, word >>= 8) {
    if (i % 4 === 0) word = nextWord();
    bytes[i] = word;
  }
  return bytes;
}

/** Every draw as an operation of its own. */
export function* unpack(commands: PackedCommands): Generator<Operation> {
  for (const each of commands) {
    if (each.kind === "draws") yield* each;
    else yield each;
  }
}
