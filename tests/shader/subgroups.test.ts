import { test } from "node:test";
import { checkModels } from "./support/run-shader.ts";

const VALUES = [3, -8, 5, 6, 9, 9, 9, 9, -1, 12, 7, 2, 4, 10];

/** Each model gets the lane's number and its subgroup's values, with holes where lanes are not active. */
function check(models, condition = "true", isActive = () => true) {
  const wrapped = Object.entries(models).map(([text, model]) => [
    `(${condition}) ? int(${text}) : -99`,
    (a, i) => {
      const group = VALUES.slice(i & ~3, (i & ~3) + 4);
      for (const [lane, value] of group.entries()) if (!isActive(value)) delete group[lane];
      return isActive(a) ? Number(model(i & 3, group)) : -99;
    },
  ]);
  const rows = VALUES.map((a, i) => [a, i]);
  return checkModels(Object.fromEntries(wrapped), rows, { from: "int" });
}

const sum = (values) => values.reduce((a, b) => a + b, 0);
const mask = (group, holds) => group.reduce((bits, value, lane) => bits | (holds(value) << lane), 0);

const MODELS = {
  "gl_SubgroupSize * 10 + gl_SubgroupInvocationID": (lane) => 40 + lane,
  "gl_SubgroupGtMask.x": (lane) => (0b1110 << lane) & 15,
  "subgroupElect()": (lane, group) => lane === Number(Object.keys(group)[0]),
  "subgroupAll(a > 0)": (_, group) => group.every((a) => a > 0),
  "subgroupAny(a > 9)": (_, group) => group.some((a) => a > 9),
  "subgroupAllEqual(vec2(a, 1))": (lane, group) => group.every((a) => a === group[lane]),
  "subgroupBallot(a > 4).x": (_, group) => mask(group, (a) => a > 4),
  "subgroupBallotExclusiveBitCount(subgroupBallot(true))": (lane, group) => group.slice(0, lane).flat().length,
  "subgroupBallotFindMSB(subgroupBallot(true))": (_, group) => Object.keys(group).at(-1),
  "subgroupInverseBallot(uvec4(6, a, 0, 0))": (lane) => lane === 1 || lane === 2,
  "subgroupBroadcastFirst(a)": (_, group) => group.flat()[0],
  "subgroupBroadcast(a, 1)": (_, group) => group[1] ?? 0,
  "subgroupShuffle(double(a), 3 - gl_SubgroupInvocationID)": (lane, group) => group[3 - lane] ?? 0,
  "subgroupShuffleXor(a > 4, 1)": (lane, group) => group[lane ^ 1] > 4,
  "subgroupShuffleDown(a, 1)": (lane, group) => group[(lane + 1) & 3] ?? 0,
  "subgroupQuadSwapVertical(a)": (lane, group) => group[lane ^ 2] ?? 0,
  "subgroupAdd(float(a))": (_, group) => sum(group),
  "subgroupExclusiveAdd(a)": (lane, group) => sum(group.slice(0, lane)),
  "subgroupInclusiveMul(a)": (lane, group) => group.slice(0, lane + 1).reduce((a, b) => a * b),
  "subgroupExclusiveMin(a)": (lane, group) => Math.min(0x7fffffff, ...group.slice(0, lane).flat()),
  "subgroupMax(a)": (_, group) => Math.max(...group.flat()),
  "subgroupXor(a)": (_, group) => group.reduce((a, b) => a ^ b),
  "subgroupClusteredAdd(a, 2)": (lane, group) => sum(group.slice(lane & 2, (lane & 2) + 2)),
};

test("a subgroup is four invocations, of which the last may lack some", () => check(MODELS));

test("only the invocations that take a branch take part", () => check(MODELS, "a % 3 != 0", (a) => a % 3 !== 0));
