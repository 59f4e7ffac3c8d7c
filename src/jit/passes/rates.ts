import { QUAD } from "../ir/constants.ts";
import {
  BY_QUAD,
  type Exit,
  IN_QUAD,
  incoming,
  type Kernel,
  type Label,
  PER_LANE,
  type Region,
  UNIFORM,
  type Value,
  variesInQuad,
  walk,
} from "../ir/nodes.ts";

/** The one lane that a shuffle gives to the whole quad, if that is what it does. */
export function broadcastLane({ op, immediate }: Value): number | undefined {
  return op === "shuffle" && immediate === (immediate & 7) * 0o1111 ? immediate & 7 : undefined;
}

/**
 * Finds how often each value differs, and which labels need masks. Everything starts as uniform and only rises,
 * so the passes settle.
 */
export function inferRates(kernel: Kernel): Kernel {
  const { root, lanes } = kernel;
  const possible = lanes === QUAD ? IN_QUAD : PER_LANE;
  let changed = true;
  const raise = (value: Value) => {
    const rate = value.rate | (rateOf(value) & possible);
    changed ||= rate !== value.rate;
    value.rate = rate;
  };
  const raisePhis = ({ carried, results }: Label) => {
    for (const { phi } of carried) raise(phi);
    for (const phi of results) raise(phi);
  };
  const visit = (region: Region): void => {
    for (const item of region.instructions) {
      if (item.kind === "value") raise(item);
      else if (item.kind === "exit") changed = markDivergence(item) || changed;
      else if (item.kind === "when") visit(item.body);
      else if (item.kind === "label") {
        raisePhis(item);
        visit(item.body);
        raisePhis(item);
      }
    }
  };
  while (changed) {
    changed = false;
    visit(root.body);
  }
  walk(root.body, (item) => {
    if (item.kind === "exit") markLeaks(item);
    else if (
      item.kind === "value" &&
      item.op === "shuffle" &&
      item.args[0] === item.args[1] &&
      !variesInQuad(item.args[0])
    ) {
      item.op = "same";
      item.args = [item.args[0]];
    }
  });
  return kernel;
}

/** From its operands' rates, in a kernel of several quads. */
export function rateOf(value: Value): number {
  const joined = (values: readonly Value[]) => values.reduce((rate, arg) => rate | arg.rate, UNIFORM);
  const { op, args, merge } = value;
  switch (op) {
    case "phi":
      // Lanes that leave a loop early take their values with them, so its header sees only lanes in step.
      return merge && !merge.atHeader && (merge.label.divergent || merge.label.form === "serial")
        ? PER_LANE
        : joined(incoming(value));
    case "perLane":
    case "loadQuad":
    case "loadPairsLow":
    case "loadPairsHigh":
      return joined(args) | IN_QUAD;
    case "atomic":
    case "active":
    case "ifActive":
    case "takeOver":
      return PER_LANE;
    case "quadIndex":
      return BY_QUAD;
    case "any":
    case "atomicOnce":
    case "call":
    case "callIndirect":
      return UNIFORM;
    case "quadOf":
      return joined(args) & IN_QUAD;
    case "joinQuads":
      return joined(args) | BY_QUAD;
    case "signBits":
      return joined(args) & BY_QUAD;
    case "shuffle":
      if (broadcastLane(value) !== undefined) return joined(args) & BY_QUAD;
      return args[0] === args[1] ? args[0].rate : joined(args) | IN_QUAD;
    default:
      return joined(args);
  }
}

function* crossed({ region, label }: Exit) {
  for (let at: Region | undefined = region; at?.owner && at.owner !== label; at = at.parent) yield at.owner;
}

/** An exit diverges if only some lanes take it, or if others may be waiting at a label that it jumps over. */
function markDivergence(exit: Exit): boolean {
  if (exit.label.divergent) return false;
  for (const owner of crossed(exit)) {
    exit.label.divergent ||= owner.kind === "when" ? owner.condition.rate !== UNIFORM : owner.divergent;
  }
  return exit.label.divergent;
}

function markLeaks(exit: Exit): void {
  if (exit.label.divergent) for (const owner of crossed(exit)) if (owner.kind === "label") owner.leaks = true;
}
