import {
  Bool,
  ballot,
  bool,
  Float,
  type Four,
  type Int,
  int,
  isActive,
  type Lane,
  laneInQuad,
  perLane,
  QUAD,
  swizzle,
} from "../../../jit/build/mod.ts";
import { enumerantName } from "../../../vulkan/spirv/grammar.ts";
import { malformed, unsupported } from "../../spirv/spirv-errors.ts";
import type { Handler, Handlers, Operation } from "../operation.ts";
import {
  integerLike,
  isIntegral,
  isReal,
  type Leaf,
  pick,
  realLike,
  select,
  withWords,
  wordsOf,
} from "../values/leaves.ts";
import type { Integer, Real } from "../values/numbers.ts";
import { computing } from "./componentwise.ts";

// A subgroup is one quad, whatever the number of lanes in the kernel.
const LANES = [0, 1, 2, 3];
const ALL_LANES = 0b1111;

const votes = (condition: Bool) => ballot(condition.and(isActive()));
const lowestLane = (lanes: Int) => lanes.trailingZeros();
const hasLane = (lanes: Int, lane: Int | number) => lanes.shr(lane).and(1).ne(0);

/** An inactive lane gives zero: what it holds depends on the other quads of the kernel. */
function permute<T extends Leaf>(leaf: T, lanes: Four<number>): T {
  const move = (word: Int) => swizzle(word.and(isActive().mask), lanes);
  const moveAny = (word: Lane) =>
    word instanceof Bool ? move(word.mask).ne(0) : word instanceof Float ? move(word.bits).asFloat : move(word);
  return withWords(leaf, wordsOf(leaf).map(moveAny));
}

const everyLane = <T extends Leaf>(leaf: T) => LANES.map((lane) => permute(leaf, [lane, lane, lane, lane]));

/** The extensions that came before SPIR-V 1.3 have no operand for the scope. */
const firstOperand = ({ name }: Operation) => (/^Subgroup|Quad(All|Any)/.test(name) ? 0 : 1);

function numbers(operation: Operation): readonly Leaf[] {
  operation.scalar(firstOperand(operation));
  return operation.value(firstOperand(operation));
}

const predicate = (operation: Operation) => operation.bools(firstOperand(operation))[0];
const ballotAt = (operation: Operation, position: number) => operation.word(position).and(ALL_LANES);

/** `source` gives the lane to read, from the lane's own number and the instruction's last operand. */
function shuffling(source: (own: Int, operand: Int) => Int): Handler {
  return (operation) => {
    const lane = source(laneInQuad(), operation.word(firstOperand(operation) + 1)).and(QUAD - 1);
    return numbers(operation).map((leaf) => pick(lane, everyLane(leaf)));
  };
}

const fromFirstActive = <T extends Leaf>(leaf: T) => pick(lowestLane(votes(bool(true))), everyLane(leaf));

/** The lanes whose values go into this lane's result. */
function contributors(operation: Operation): Int {
  const kind = enumerantName("GroupOperation", operation.literal(1));
  const below = perLane([0b0000, 0b0001, 0b0011, 0b0111]);
  if (kind === "Reduce") return int(ALL_LANES);
  if (kind === "ExclusiveScan") return below;
  if (kind === "InclusiveScan") return below.shl(1).or(1);
  if (kind !== "ClusteredReduce") unsupported(`the group operation ${kind}`);
  const size = Math.min(operation.constant(3), QUAD);
  return perLane(LANES.map((lane) => ((1 << size) - 1) << (lane & -size)));
}

/** Combines in the order of the lanes, starting from the operation's identity. */
function combining<T extends Leaf>(
  read: (operation: Operation) => readonly T[],
  identity: (model: T, bits: number) => T,
  combine: (a: T, b: T) => T,
): Handler {
  return computing((operation) => {
    const lanes = contributors(operation).and(votes(bool(true)));
    return read(operation).map((leaf) =>
      everyLane(leaf).reduce(
        (total, value, lane) => select(hasLane(lanes, lane), combine(total, value), total),
        identity(leaf, operation.scalar(2).bits),
      ),
    );
  });
}

const onReals = (identity: number, combine: (a: Real, b: Real) => Real) =>
  combining(
    (operation) => operation.reals(2),
    (model) => realLike(model, identity),
    combine,
  );
const onUnsigned = (identity: number, combine: (a: Integer, b: Integer) => Integer) =>
  combining(
    (operation) => operation.integers(2),
    (model) => integerLike(model, identity),
    combine,
  );
const onBools = (identity: boolean, combine: (a: Bool, b: Bool) => Bool) =>
  combining(
    (operation) => operation.bools(2),
    () => bool(identity),
    combine,
  );
const greatest = (model: Integer, bits: number) => integerLike(model, -1).shr(bits < 32 ? 33 - bits : 1);

const all: Handler = (operation) => [votes(predicate(operation).not()).eq(0)];
const any: Handler = (operation) => [votes(predicate(operation)).ne(0)];
const ballotOf: Handler = (operation) => [votes(predicate(operation)), int(0), int(0), int(0)];
const broadcastFirst: Handler = (operation) => numbers(operation).map(fromFirstActive);
const readLane = shuffling((_, lane) => lane);

const allEqual: Handler = (operation) => {
  const differences = numbers(operation).flatMap((leaf) => {
    if (isReal(leaf)) return leaf.ne(fromFirstActive(leaf));
    if (isIntegral(leaf)) return leaf.eq(fromFirstActive(leaf)).not();
    return leaf instanceof Bool ? leaf.xor(fromFirstActive(leaf)) : [];
  });
  return [votes(differences.reduce((a, b) => a.or(b))).eq(0)];
};

export const SUBGROUPS: Handlers = {
  SubgroupAllKHR: all,
  SubgroupAnyKHR: any,
  SubgroupAllEqualKHR: allEqual,
  SubgroupBallotKHR: ballotOf,
  SubgroupFirstInvocationKHR: broadcastFirst,
  SubgroupReadInvocationKHR: readLane,

  GroupNonUniformElect: () => [laneInQuad().eq(lowestLane(votes(bool(true))))],
  GroupNonUniformAll: all,
  GroupNonUniformAny: any,
  // A subgroup is one quad.
  GroupNonUniformQuadAllKHR: all,
  GroupNonUniformQuadAnyKHR: any,
  GroupNonUniformAllEqual: allEqual,
  GroupNonUniformBallot: ballotOf,
  GroupNonUniformInverseBallot: (operation) => [
    ballotAt(operation, 1)
      .and(perLane([1, 2, 4, 8]))
      .ne(0),
  ],
  GroupNonUniformBallotBitExtract: (operation) => [
    hasLane(ballotAt(operation, 1), operation.word(2).minUnsigned(QUAD)),
  ],
  GroupNonUniformBallotBitCount: (operation) => [ballotAt(operation, 2).and(contributors(operation)).countOnes()],
  GroupNonUniformBallotFindLSB: (operation) => [lowestLane(ballotAt(operation, 1))],
  GroupNonUniformBallotFindMSB: (operation) => [int(31).sub(ballotAt(operation, 1).leadingZeros())],

  GroupNonUniformBroadcast: readLane,
  GroupNonUniformBroadcastFirst: broadcastFirst,
  GroupNonUniformQuadBroadcast: readLane,
  GroupNonUniformShuffle: readLane,
  GroupNonUniformShuffleXor: shuffling((own, mask) => own.xor(mask)),
  GroupNonUniformShuffleUp: shuffling((own, delta) => own.sub(delta)),
  GroupNonUniformShuffleDown: shuffling((own, delta) => own.add(delta)),
  GroupNonUniformRotateKHR(operation) {
    const within = (operation.operands.length > 3 ? operation.constant(3) : QUAD) - 1;
    return shuffling((own, delta) => own.add(delta).and(within).or(own.and(~within)))(operation);
  },
  GroupNonUniformQuadSwap(operation) {
    const flip = operation.constant(2) + 1;
    if (flip >= QUAD) malformed("a quad has only three directions");
    return numbers(operation).map((leaf) => permute(leaf, [flip, 1 ^ flip, 2 ^ flip, 3 ^ flip]));
  },

  GroupNonUniformFAdd: onReals(0, (a, b) => a.add(b)),
  GroupNonUniformFMul: onReals(1, (a, b) => a.mul(b)),
  GroupNonUniformFMin: onReals(Infinity, (a, b) => a.min(b)),
  GroupNonUniformFMax: onReals(-Infinity, (a, b) => a.max(b)),
  GroupNonUniformIAdd: onUnsigned(0, (a, b) => a.add(b)),
  GroupNonUniformIMul: onUnsigned(1, (a, b) => a.mul(b)),
  GroupNonUniformUMin: onUnsigned(-1, (a, b) => a.minUnsigned(b)),
  GroupNonUniformUMax: onUnsigned(0, (a, b) => a.maxUnsigned(b)),
  GroupNonUniformSMin: combining(
    (operation) => operation.signed(2),
    greatest,
    (a, b) => a.min(b),
  ),
  GroupNonUniformSMax: combining(
    (operation) => operation.signed(2),
    (model, bits) => greatest(model, bits).not(),
    (a, b) => a.max(b),
  ),
  GroupNonUniformBitwiseAnd: onUnsigned(-1, (a, b) => a.and(b)),
  GroupNonUniformBitwiseOr: onUnsigned(0, (a, b) => a.or(b)),
  GroupNonUniformBitwiseXor: onUnsigned(0, (a, b) => a.xor(b)),
  GroupNonUniformLogicalAnd: onBools(true, (a, b) => a.and(b)),
  GroupNonUniformLogicalOr: onBools(false, (a, b) => a.or(b)),
  GroupNonUniformLogicalXor: onBools(false, (a, b) => a.xor(b)),
};
