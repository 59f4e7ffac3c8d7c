import { type Value, variesByQuad, variesInQuad } from "../ir/nodes.ts";
import { isLoadOp, isPureOp, type LoadOp, type PureOp } from "../ir/operations.ts";
import { takesScalar } from "../passes/forms.ts";
import { broadcastLane } from "../passes/rates.ts";
import { CONDITION, type Registers, WORD } from "./registers.ts";

/** Writes an instruction that has no effect, for each register that needs it. `tables` places the kernel's own. */
export function splitValue<R, Target>(registers: Registers<R, Target>, value: Value, tables: readonly number[]): void {
  // These are constants.
  if (value.op === "perLane" || value.op === "quadIndex") return;
  const { computedAsScalar, computedAsVector } = registers.forms.of(value);
  if (computedAsScalar) {
    const scalars = registers.quadsOf(value).map((quad) => scalarOf(registers, value, quad, tables));
    registers.scalars.set(value, scalars);
  }
  if (computedAsVector) {
    const vectors = registers.partsOf(value).map((part) => vectorOf(registers, value, part));
    registers.vectors.set(value, vectors);
  }
  registers.convert(value);
}

const isAlias = (op: string) => op === "same" || op === "rare" || op === "computed";

function pure({ op }: Value): PureOp {
  if (!isPureOp(op)) throw new Error(`flat code cannot have ${op}`);
  return op;
}

function scalarOf<R, Target>(
  registers: Registers<R, Target>,
  value: Value,
  quad: number,
  tables: readonly number[],
): R {
  const { machine } = registers;
  const { op, args, immediate } = value;
  switch (op) {
    case "parameter":
      return machine.parameter(immediate);
    case "table":
      return machine.table(tables[immediate]);
    case "signBits":
      return machine.signBits(...registers.locate(args[0], quad));
    case "any": {
      const vectors = registers.partsOf(args[0]).map((part) => registers.vector(args[0], part));
      return machine.any(vectors, variesByQuad(args[0]) ? registers.quadsPerPart : 1);
    }
    case "shuffle": {
      const source = broadcastLane(value) ?? 0;
      return registers.extract(args[source >> 2], quad, source & 3);
    }
    case "quadOf":
      return registers.scalar(args[0], immediate);
    case "load8":
    case "load16":
    case "load32":
      return machine.load(op, registers.places(value, [quad])[0]);
    default: {
      const operands = args.map((arg) => registers.scalar(arg, quad));
      return isAlias(op)
        ? operands[0]
        : machine.compute(pure(value), operands, value.isBool ? CONDITION : WORD, immediate);
    }
  }
}

function vectorOf<R, Target>(registers: Registers<R, Target>, value: Value, part: number): R {
  const { machine } = registers;
  const { op, args, immediate } = value;
  const shape = registers.vectorShape(value);
  const quads = registers.quadsIn(part).slice(0, shape.quads);
  if (isLoadOp(op)) return loadVector(registers, op, value, part, quads);
  const quadOf = (source: Value, quad: number) => machine.quadOf(...registers.locate(source, quad));
  switch (op) {
    case "takeOver":
      return machine.takeOver(immediate * registers.parts.length + part);
    case "quadOf":
      return registers.join(Array(shape.quads).fill(quadOf(args[0], immediate)));
    case "joinQuads":
      return registers.join(quads.map((quad) => quadOf(args[quad], quad)));
    default: {
      // A wide register cannot be shifted by a scalar for each of its quads.
      const isScalar = (i: number) => takesScalar(value, i) && (shape.quads === 1 || !variesByQuad(args[i]));
      const vector = (arg: Value, i: number) =>
        takesScalar(value, i) ? splatByQuad(registers, arg, quads) : registers.vector(arg, part);
      const operands = args.map((arg, i) => (isScalar(i) ? registers.scalar(arg, quads[0]) : vector(arg, i)));
      return isAlias(op) ? operands[0] : machine.compute(pure(value), operands, shape, immediate);
    }
  }
}

function splatByQuad<R, Target>(registers: Registers<R, Target>, value: Value, quads: readonly number[]): R {
  return registers.join(quads.map((quad) => registers.machine.splat(registers.scalar(value, quad), ONE_QUAD)));
}

const ONE_QUAD = { quads: 1, isBool: false };

function loadVector<R, Target>(
  registers: Registers<R, Target>,
  op: LoadOp,
  value: Value,
  part: number,
  quads: readonly number[],
): R {
  const { machine } = registers;
  if (op === "loadQuad") return machine.loadQuads(registers.places(value, quads));
  if (variesInQuad(value) || op === "loadPairsLow" || op === "loadPairsHigh") {
    const places = { address: registers.vector(value.args[0], part), offset: value.immediate, quads: quads.length };
    if (variesByQuad(value)) return machine.gather(op, places);
    return registers.join(Array(quads.length).fill(machine.gather(op, { ...places, quads: 1 })));
  }
  const places = registers.places(value, quads);
  if (op === "load32") return machine.loadSplats(places);
  if (!variesByQuad(value)) return machine.splat(machine.load(op, places[0]), registers.vectorShape(value));
  return registers.join(places.map((place) => machine.splat(machine.load(op, place), ONE_QUAD)));
}
