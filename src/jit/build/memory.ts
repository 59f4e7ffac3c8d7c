import { ATOMIC_OPS, type AtomicOp, type LoadOp, type StoreOp } from "../ir/operations.ts";
import { broadcast, type Four, shuffle, transpose } from "./lanes.ts";
import { compute, currentTrace, instruction } from "./trace.ts";
import { type Float, Int, type IntLike, int } from "./values.ts";

/** Loads happen in every lane, active or not, so every lane's address must be safe. None needs alignment. */
export interface Loads {
  word(address: Int, offset?: number): Int;
  /** Zero-extended. */
  half(address: Int, offset?: number): Int;
  byte(address: Int, offset?: number): Int;
  /** Two consecutive words for each lane, with half the loads of `word` twice. */
  pair(address: Int, offset?: number): readonly [Int, Int];
  /** Four consecutive words for each lane. */
  four(address: Int, offset?: number): Four<Int>;
  /** One vector: lane `i` of each quad gets word `i` at the address of the quad's lane 0. */
  quad(address: Int, offset?: number): Int;
}

function loads(mobility: "pure" | "pinned"): Loads {
  const by =
    (op: LoadOp) =>
    (address: Int, offset = 0) =>
      address.load(op, offset, mobility);
  const quad = by("loadQuad");
  return {
    word: by("load32"),
    half: by("load16"),
    byte: by("load8"),
    quad,
    pair(address, offset) {
      const [low, high] = [by("loadPairsLow")(address, offset), by("loadPairsHigh")(address, offset)];
      return [shuffle(low, high, [0, 2, 4, 6]), shuffle(low, high, [1, 3, 5, 7])];
    },
    four: (address, offset) => transpose([0, 1, 2, 3].map((lane) => quad(broadcast(address, lane), offset))),
  };
}

/** Loads that keep their place among the stores. */
export const load: Loads = loads("pinned");

/** Loads of what does not change while the kernel runs. They are shared, and hoisted out of loops and branches. */
export const loadConstant: Loads = loads("pure");

/** The address of some words that never change, and that travel with the kernel. Equal tables share one. */
export function constantTable(words: ArrayLike<number>): Int {
  const { tables } = currentTrace();
  const table = Int32Array.from(words);
  const known = tables.findIndex((each) => each.length === table.length && each.every((word, i) => word === table[i]));
  return new Int(compute("table", [], known < 0 ? tables.push(table) - 1 : known));
}

const storeBy =
  (op: StoreOp) =>
  (address: Int, value: IntLike | Float, offset = 0): void =>
    address.store(op, value, offset);

/** Only active lanes store, in the order of their numbers. */
export const store = {
  word: storeBy("store32"),
  half: storeBy("store16"),
  byte: storeBy("store8"),
  quad: storeBy("storeQuad"),
};

/** Runs for each active lane in turn, and gives the word as it was. The address is rounded down to a word. */
export function atomic(op: AtomicOp, address: Int, value: IntLike, comparator: IntLike = 0): Int {
  const args = [address.and(~3), int(value), int(comparator)].map(({ node }) => node);
  return new Int(instruction("atomic", args, ATOMIC_OPS.indexOf(op), "effect"));
}

/** An `atomic` with uniform operands, done once for the whole kernel. The result is uniform too. */
export function atomicOnce(op: AtomicOp, address: Int, value: IntLike): Int {
  return new Int(instruction("atomicOnce", [address.node, int(value).node], ATOMIC_OPS.indexOf(op), "effect"));
}

/** The arguments must be uniform. A call into the engine, so for long stretches only. */
export function fillBytes(address: Int, byte: IntLike, count: IntLike): void {
  instruction("fill", [address.node, int(byte).node, int(count).node], 0, "effect");
}

/** Like `fillBytes`; the stretches may overlap. */
export function copyBytes(to: Int, from: Int, count: IntLike): void {
  instruction("copy", [to.node, from.node, int(count).node], 0, "effect");
}

/** Starts to bring the cache line at a uniform address in, on a target that `prefetches`. */
export function prefetch(address: Int, offset = 0): void {
  instruction("prefetch", [address.node], offset, "effect");
}
