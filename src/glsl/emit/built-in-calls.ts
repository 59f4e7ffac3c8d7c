import { grammarTable } from "../../vulkan/spirv/grammar.ts";
import type { Overload } from "../language/tree.ts";
import { type Numeric, numeric, SCALARS, sizeOf, type Type, VOID, withScalar } from "../language/types.ts";
import { type Argument, Arguments } from "./arguments.ts";
import { eachColumn, splat } from "./arithmetic.ts";
import { atomic, barrier } from "./atomics.ts";
import { IMAGE_CALLS } from "./image-calls.ts";
import type { Id } from "./module.ts";
import { pointerTo } from "./places.ts";
import { placeOf } from "./variables.ts";
import { DEVICE_SCOPE, type Writer } from "./writer.ts";

export type { Argument };

const DEBUG_PRINTF = 1;

/** The functions that are more than one instruction on their arguments, by the name that the tables give. */
const SPECIAL: Readonly<Record<string, (writer: Writer, given: Arguments) => Id>> = {
  ...IMAGE_CALLS,
  atomic,
  barrier,
  eachColumn: (writer, { all: [a, b], overload: { result } }) =>
    eachColumn(writer, "*", result as Numeric, { id: a.value(), type: result }, { id: b.value(), type: result }),
  ballot(writer, { all: [vote], overload }) {
    const words = writer.compute("SubgroupBallotKHR", numeric(SCALARS.uint, 4), [vote.value()]);
    const low = writer.compute("VectorShuffle", numeric(SCALARS.uint, 2), [words, words, 0, 1]);
    return writer.compute("Bitcast", overload.result, [low]);
  },
  ofThree(writer, { all, overload: { name, result } }) {
    const prefix = { float: "F", int: "S", uint: "U", bool: "" }[(result as Numeric).scalar.family];
    const [min, max] = ["Min", "Max"].map(
      (end) => (x: Id, y: Id) => run(writer, prefix + end, writer.types.id(result), [x, y]),
    );
    const [a, b, c] = all.map((each) => each.value());
    return name === "min3"
      ? min(min(a, b), c)
      : name === "max3"
        ? max(max(a, b), c)
        : max(min(a, b), min(max(a, b), c));
  },
  print(writer, { all }) {
    writer.module.extensions.add("KHR_non_semantic_info");
    const set = writer.module.instructionSet("NonSemantic.DebugPrintf");
    return writer.compute("ExtInst", VOID, [set, DEBUG_PRINTF, ...all.map((each) => each.value())]);
  },
  emitTasks(writer, { all }) {
    const payload = writer.program.globals.filter(({ storage }) => storage === "taskPayloadShared");
    writer.frame.code.end("EmitMeshTasksEXT", [
      ...all.map((each) => each.value()),
      ...payload.map((each) => placeOf(writer, each).base),
    ]);
    return 0;
  },
};

export function callBuiltIn(writer: Writer, overload: Overload, all: readonly Argument[]): Id {
  const { instruction, result, parameters, capability } = overload;
  const { capabilities } = writer.module;
  if (capability) capabilities.add(capability);
  if (result.kind === "numeric") writer.types.allowArithmetic(result.scalar);
  if (capability === "DotProduct") capabilities.add(dotCapability(parameters[0].type as Numeric));
  const given = new Arguments(writer, overload, all);
  if (SPECIAL[instruction]) return SPECIAL[instruction](writer, given);

  const inputs = parameters.flatMap((parameter, i) =>
    parameter.direction === "out" ? [] : operandFor(writer, overload, all[i], i),
  );
  const operands =
    overload.operands.length === 0
      ? inputs
      : overload.operands.flatMap((word, i) => spell(writer, overload, word, i, inputs));
  const outputs = parameters.flatMap(({ direction }, i) => (direction === "out" ? i : []));
  if (outputs.length > 0) return withOutputs(writer, given, operands, outputs);
  if (result === VOID) {
    writer.effect(instruction, operands);
    return 0;
  }
  if (/^(DPd|Fwidth)/.test(instruction) && (result as Numeric).scalar.bits === 16) {
    // Vulkan has derivatives only of 32 bits.
    const wide = withScalar(result as Numeric, SCALARS.float);
    const derivative = writer.compute(instruction, wide, [writer.compute("FConvert", wide, operands)]);
    return writer.compute("FConvert", result, [derivative]);
  }
  const components = instruction.startsWith("Interpolate") ? all[0].place?.components : undefined;
  if (!components) return run(writer, instruction, writer.types.id(result), operands);
  const whole = run(writer, instruction, writer.types.id(all[0].place?.type ?? result), operands);
  return writer.compute("VectorShuffle", result, [whole, whole, ...components]);
}

const dotCapability = ({ rows, scalar }: Numeric) =>
  `DotProductInput${rows === 1 ? "4x8BitPacked" : rows === 4 && scalar.bits === 8 ? "4x8Bit" : "All"}`;

/** A core instruction, or one of GLSL.std.450. */
function run(writer: Writer, name: string, type: Id, operands: readonly number[]): Id {
  const extended = grammarTable("GLSL.std.450").byName.get(name);
  if (!extended) return writer.value(name, type, operands);
  return writer.value("ExtInst", type, [writer.module.instructionSet("GLSL.std.450"), extended.value, ...operands]);
}

function operandFor(writer: Writer, { parameters, result, name }: Overload, argument: Argument, index: number): Id {
  const { direction, role = "", type } = parameters[index];
  if (direction === "pointer" && argument.place) return pointerTo(writer, argument.place);
  if (role === "committed") return writer.uint(Number(argument.expression.value?.[0]));
  if (role === "splat") return splat(writer, { id: argument.value(), type }, sizeOf(result));
  const location =
    /^(rayPayload|callableData)$/.test(role) && name.endsWith("EXT") ? Number(argument.expression.value?.[0]) : -1;
  const payload =
    location < 0
      ? undefined
      : writer.program.globals.find(
          ({ storage, qualifiers }) => storage.startsWith(role) && qualifiers.get("location")?.value === location,
        );
  return payload ? placeOf(writer, payload).base : argument.value();
}

/** One word of a row's operands: see `FunctionGroup`. */
function spell(
  writer: Writer,
  { instruction }: Overload,
  word: string,
  position: number,
  inputs: readonly Id[],
): readonly number[] {
  const number = Number(word.slice(1));
  if (word[0] === "$") return word === "$" ? inputs : [inputs[number]];
  if (word[0] === "=") return [number];
  return [
    instruction === "MemoryBarrier" && position === 0 && number === DEVICE_SCOPE ? writer.scope() : writer.uint(number),
  ];
}

/** The instruction gives a struct of two: the result and the output, or two outputs with the last first. */
function withOutputs(writer: Writer, given: Arguments, operands: readonly number[], outputs: readonly number[]): Id {
  const { instruction, result, parameters } = given.overload;
  const targets = outputs.length === 1 ? [undefined, outputs[0]] : outputs.toReversed();
  const types = targets.map((target): Type => (target === undefined ? result : parameters[target].type));
  // SPIR-V has only exponents of 32 bits.
  if (instruction === "FrexpStruct") types[1] = withScalar(result as Numeric, SCALARS.int);
  const pair = run(writer, instruction, writer.types.tuple(types), operands);
  const parts = types.map((type, i) => writer.compute("CompositeExtract", type, [pair, i]));
  targets.forEach((target, i) => target !== undefined && given.output(target, { id: parts[i], type: types[i] }));
  return parts[0];
}
