// The oracle for passes and targets: runs one lane of a kernel, in any of its forms, as if it were alone.
import { ATOMIC_OPS, OPERATIONS } from "../../src/jit/ir/operations.ts";

const READS = { load8: "getUint8", load16: "getUint16", load32: "getInt32" };
const WRITES = { store8: "setUint8", store16: "setUint16", store32: "setInt32" };
/** Tables lie above the memory. */
const TABLE_SPACING = 1 << 28;

/** `memory` is a DataView. A barrier does nothing until it has become a return. */
export function interpret(kernel, lane, memory, parameters, passages = new Map()) {
  const known = new Map();
  const get = (value) => value.constant ?? known.get(value);
  const setAll = (phis, values) => values.map(get).forEach((word, i) => known.set(phis[i], word));

  function read(op, address) {
    const table = kernel.tables[Math.floor(address / TABLE_SPACING) - 1];
    return (table ? new DataView(table.buffer) : memory)[READS[op]](address % TABLE_SPACING, true);
  }

  function atomic(op, address, operand, comparator) {
    const before = memory.getInt32(address, true);
    const exchanged = op === "exchange" || before === comparator ? operand : before;
    memory.setInt32(address, OPERATIONS[op]?.lane([before, operand]) ?? exchanged, true);
    return before;
  }

  function evaluate({ op, args, immediate, variable }) {
    const operands = args.map(get);
    const [a, b, c] = operands;
    const { lane: meaning, isMasked, takes } = OPERATIONS[op];
    if (meaning) return meaning(operands, immediate);
    if (isMasked && operands[takes.length] === 0) return 0;
    if (op in READS) return read(op, (a >>> 0) + immediate);
    if (op in WRITES) return memory[WRITES[op]]((a >>> 0) + immediate, b, true);
    const inQuad = 4 * (lane & 3) + immediate;
    const others = {
      read: () => known.get(variable),
      parameter: () => parameters[immediate],
      table: () => (immediate + 1) * TABLE_SPACING,
      quadIndex: () => lane >> 2,
      perLane: () => operands[lane & 3],
      active: () => -1,
      ifActive: () => a,
      any: () => a >> 31,
      loadQuad: () => read("load32", a + inQuad),
      storeQuad: () => memory.setInt32(a + inQuad, b, true),
      atomic: () => atomic(ATOMIC_OPS[immediate], a, b, c),
      call: () => interpret(kernel.callees[immediate], lane, memory, operands, passages),
      handOver: () => passages.set(immediate, a),
      takeOver: () => passages.get(immediate),
      barrier: () => 0,
    };
    if (!(op in others)) throw new Error(`one lane cannot run ${op} alone`);
    return others[op]();
  }

  /** These two give the exit that is being taken, if one is. */
  function runRegion({ instructions }) {
    for (const item of instructions) {
      let exit = item.kind === "exit" ? item : undefined;
      if (item.kind === "value") known.set(item, evaluate(item) | 0);
      else if (item.kind === "assign") known.set(item.slot, get(item.value));
      else if (item.kind === "when" && get(item.condition)) exit = runRegion(item.body);
      else if (item.kind === "label") exit = runLabel(item);
      if (exit) return exit;
    }
    return undefined;
  }

  function runLabel(label) {
    const phis = label.carried.map(({ phi }) => phi);
    const carry = (which) =>
      setAll(
        phis,
        label.carried.map((each) => each[which]),
      );
    carry("initial");
    let exit = runRegion(label.body);
    for (; !exit; exit = runRegion(label.body)) carry("next");
    if (exit.label !== label) return exit;
    setAll(label.results, exit.values);
    return undefined;
  }

  return get(runRegion(kernel.root.body).values[0]);
}
