import { INT, numeric, type Scalar, VOID } from "../language/types.ts";
import type { Arguments } from "./arguments.ts";
import type { Id } from "./module.ts";
import { coherenceOf, pointerTo } from "./places.ts";
import type { Place, Writer } from "./writer.ts";

const VOLATILE = 0x8000;

const fixed = (given: Arguments, role: string) => {
  const expression = given.find(role)?.expression;
  return !expression ? 0 : expression.kind === "constant" ? Number(expression.value?.[0]) : undefined;
};

function scopeOf(writer: Writer, given: Arguments): Id {
  const scope = given.find("scope");
  const number = fixed(given, "scope");
  return !scope ? writer.scope() : number === undefined ? scope.value() : writer.scope(number);
}

/** SPIR-V has the storage and the semantics in one operand. */
function semanticsOf(writer: Writer, given: Arguments, suffix = "", flags = 0): Id {
  const roles = [`storage${suffix}`, `semantics${suffix}`];
  const [storage, semantics] = roles.map((role) => fixed(given, role));
  if (storage !== undefined && semantics !== undefined) return writer.uint(storage | semantics | flags);
  writer.isSpecializing = roles.every((role) => given.find(role)?.expression.value);
  const both = writer.compute("BitwiseOr", INT, given.values(...roles));
  writer.isSpecializing = false;
  return both;
}

/** `controlBarrier`, and `memoryBarrier` with a scope. */
export function barrier(writer: Writer, given: Arguments): Id {
  const memory = [scopeOf(writer, given), semanticsOf(writer, given)];
  if (given.overload.name === "memoryBarrier") writer.effect("MemoryBarrier", memory);
  else writer.effect("ControlBarrier", [given.all[0].value(), ...memory]);
  return 0;
}

function instructionFor({ module }: Writer, operation: string, { family, bits }: Scalar): string {
  const isExtreme = operation === "Min" || operation === "Max";
  if (family === "float" && (isExtreme || operation === "Add")) {
    module.capabilities.add(`AtomicFloat${bits}${isExtreme ? "MinMax" : "Add"}EXT`);
    return `AtomicF${operation}EXT`;
  }
  if (family !== "float" && bits === 64) module.capabilities.add("Int64Atomics");
  if (isExtreme) return `Atomic${family === "int" ? "S" : "U"}${operation}`;
  return `Atomic${operation === "Add" ? "IAdd" : operation === "CompSwap" ? "CompareExchange" : operation}`;
}

/** On memory or on an image. */
export function atomic(writer: Writer, given: Arguments): Id {
  const { name, result } = given.overload;
  const place = given.all[0].place as Place;
  const { scalar } = place.type as { scalar: Scalar };
  let pointer = pointerTo(writer, place);
  if (place.type.kind === "image") {
    const type = writer.types.pointer("Image", writer.types.id(numeric(scalar)));
    pointer = writer.value("ImageTexelPointer", type, [
      pointer,
      ...given.values("coordinate"),
      given.value("sample") ?? writer.uint(0),
    ]);
  }
  const operation = name.replace(/^(imageA|a)tomic/, "");
  const flags = coherenceOf(writer, place).isVolatile ? VOLATILE : 0;
  const semantics = (operation === "CompSwap" ? ["", "IfUnequal"] : [""]).map((suffix) =>
    semanticsOf(writer, given, suffix, flags),
  );
  const operands = [pointer, scopeOf(writer, given), ...semantics, ...given.values("data", "compare")];
  const instruction = instructionFor(writer, operation, scalar);
  if (result !== VOID) return writer.compute(instruction, result, operands);
  writer.effect(instruction, operands);
  return 0;
}
