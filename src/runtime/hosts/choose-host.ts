import { setting } from "../../base/environment.ts";
import { InputError } from "../../base/errors.ts";
import { TARGET_CHOICES, type TargetChoice } from "../target-names.ts";
import type { Host } from "./host.ts";
import { wasmHost } from "./wasm-host.ts";
import { x64Host } from "./x64-host.ts";
import { x64Processor } from "./x64-processor.ts";

function oneOf<Choice extends string>(variable: string, choices: readonly Choice[]): Choice | undefined {
  const text = setting(variable);
  const choice = choices.find((each) => each === text);
  if (text && !choice) throw new InputError(`${variable} is "${text}", and must be one of ${choices.join(", ")}`);
  return choice;
}

/** `auto` leaves the choice to the environment, and failing that takes machine code wherever it runs. */
export function chooseHost(asked: TargetChoice = "auto"): Host {
  const target = asked === "auto" ? (oneOf("RASTRUM_TARGET", TARGET_CHOICES) ?? asked) : asked;
  if (target === "wasm") return wasmHost();
  const host = tryX64Host(oneOf("RASTRUM_VECTOR_BITS", ["256", "512"]) === "256");
  if (!(host instanceof Error)) return host;
  if (target === "auto") return wasmHost();
  throw new InputError(`the x64 target cannot run here: ${host.message}`, {
    help: "the targets auto and wasm run anywhere, and give the same pixels",
  });
}

function tryX64Host(isNarrow: boolean): Host | Error {
  const processor = x64Processor();
  if (processor instanceof Error) return processor;
  try {
    return x64Host(processor, isNarrow ? "avx2" : processor.instructionSets[0]);
  } catch (error) {
    // The system does not overcommit, or limits the address space.
    if (error instanceof RangeError) return error;
    throw error;
  }
}
