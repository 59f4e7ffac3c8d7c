import { WORKGROUP_STAGES } from "../language/stages.ts";
import { ALL_MEMORY, BUFFERS, type FunctionGroup, IMAGE_MEMORY, SHARED, SUBGROUP } from "./function-group.ts";

/** The rows of `subgroupAdd` and its kin. */
const reductions = (prefix: string, signature: string, operation: number) =>
  Object.entries({
    Add: "fhdiu FAdd/IAdd/IAdd",
    Mul: "fhdiu FMul/IMul/IMul",
    Min: "fhdiu FMin/SMin/UMin",
    Max: "fhdiu FMax/SMax/UMax",
    And: "iub BitwiseAnd/BitwiseAnd/BitwiseAnd/LogicalAnd",
    Or: "iub BitwiseOr/BitwiseOr/BitwiseOr/LogicalOr",
    Xor: "iub BitwiseXor/BitwiseXor/BitwiseXor/LogicalXor",
  })
    .map(([name, row]) => `\n${prefix}${name} ${signature} ${row} =${operation} $`)
    .join("");

/** The rows leave out `subgroup` from each name, and `GroupNonUniform` and the scope from each instruction. */
const subgroup = (part: string, capability: string, rows: string): FunctionGroup => ({
  needs: `KHR_shader_subgroup_${part}`,
  capability: `GroupNonUniform${capability}`,
  rows: rows.replace(/^(\S+)( +\S+ +\S+ +)(\S+)/gm, (_, name: string, middle: string, instructions: string) => {
    const spelt = instructions.replace("*", name).replace(/\w+/g, "GroupNonUniform$&");
    return `subgroup${name}${middle}${spelt} ${SUBGROUP}`;
  }),
});

export const subgroupGroups = (): FunctionGroup[] => [
  {
    needs: "KHR_shader_subgroup_basic",
    capability: "GroupNonUniform",
    rows: `
subgroupElect                bool()  -  GroupNonUniformElect ${SUBGROUP}
subgroupBarrier              void()  -  ControlBarrier ${SUBGROUP} ${SUBGROUP} ${ALL_MEMORY}
subgroupMemoryBarrier        void()  -  MemoryBarrier ${SUBGROUP} ${ALL_MEMORY}
subgroupMemoryBarrierBuffer  void()  -  MemoryBarrier ${SUBGROUP} ${BUFFERS}
subgroupMemoryBarrierImage   void()  -  MemoryBarrier ${SUBGROUP} ${IMAGE_MEMORY}`,
  },
  {
    needs: "KHR_shader_subgroup_basic",
    stages: WORKGROUP_STAGES,
    capability: "GroupNonUniform",
    rows: `subgroupMemoryBarrierShared  void()  -  MemoryBarrier ${SUBGROUP} ${SHARED}`,
  },
  subgroup(
    "vote",
    "Vote",
    `
All       bool(bool)  -       * $
Any       bool(bool)  -       * $
AllEqual  bool(T)     fhdiub  * $`,
  ),
  subgroup(
    "ballot",
    "Ballot",
    `
Broadcast                T(T,uint:lane)    fhdiub  * $
BroadcastFirst           T(T)              fhdiub  * $
Ballot                   uvec4(bool)       -       * $
InverseBallot            bool(uvec4)       -       * $
BallotBitExtract         bool(uvec4,uint)  -       * $
BallotBitCount           uint(uvec4)       -       * =0 $
BallotInclusiveBitCount  uint(uvec4)       -       BallotBitCount =1 $
BallotExclusiveBitCount  uint(uvec4)       -       BallotBitCount =2 $
BallotFindLSB            uint(uvec4)       -       * $
BallotFindMSB            uint(uvec4)       -       * $`,
  ),
  subgroup("shuffle", "Shuffle", "Shuffle  T(T,uint)  fhdiub  * $\nShuffleXor  T(T,uint)  fhdiub  * $"),
  subgroup("shuffle_relative", "ShuffleRelative", "ShuffleUp T(T,uint) fhdiub * $\nShuffleDown T(T,uint) fhdiub * $"),
  subgroup(
    "rotate",
    "RotateKHR",
    `
Rotate           T(T,uint)                fhdiub  RotateKHR $
ClusteredRotate  T(T,uint,!uint:cluster)  fhdiub  RotateKHR $`,
  ),
  subgroup(
    "arithmetic",
    "Arithmetic",
    ["", "Inclusive", "Exclusive"].map((prefix, operation) => reductions(prefix, "T(T)", operation)).join(""),
  ),
  subgroup("clustered", "Clustered", reductions("Clustered", "T(T,!uint:cluster)", 3)),
  subgroup(
    "quad",
    "Quad",
    `
QuadBroadcast       T(T,uint:lane)  fhdiub  * $
QuadSwapHorizontal  T(T)            fhdiub  QuadSwap $ #0
QuadSwapVertical    T(T)            fhdiub  QuadSwap $ #1
QuadSwapDiagonal    T(T)            fhdiub  QuadSwap $ #2`,
  ),
  ...[
    ["ARB", "ARB_shader_group_vote"],
    ["", "460"],
  ].map(([suffix, needs]) => ({
    needs,
    capability: "SubgroupVoteKHR",
    rows: `
anyInvocation${suffix}        bool(bool)  -  SubgroupAnyKHR
allInvocations${suffix}       bool(bool)  -  SubgroupAllKHR
allInvocationsEqual${suffix}  bool(bool)  -  SubgroupAllEqualKHR`,
  })),
  {
    needs: "ARB_shader_ballot",
    capability: "SubgroupBallotKHR",
    rows: `
ballotARB               uint64_t(bool)  -    ballot
readInvocationARB       T(T,uint)       fIU  SubgroupReadInvocationKHR
readFirstInvocationARB  T(T)            fIU  SubgroupFirstInvocationKHR`,
  },
];
