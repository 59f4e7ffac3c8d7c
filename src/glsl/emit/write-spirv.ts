import type { Report } from "../language/report.ts";
import type { Program } from "../language/tree.ts";
import { allowStage, writeEntryPoint } from "./entry-point.ts";
import { evaluate, specialized } from "./expressions.ts";
import { writeFunction } from "./functions.ts";
import { enumerant, Module } from "./module.ts";
import { declareGlobal } from "./variables.ts";
import { Writer } from "./writer.ts";

/** Writes all the globals of a program, used or not, and the functions that `main` can reach. */
export function writeSpirv(program: Program, report: Report, hasPositions: boolean): Uint32Array {
  const { language, main, globals, workgroupSize } = program;
  const module = new Module(report, main.at);
  const writer = new Writer(program, module, hasPositions, evaluate);
  const file = hasPositions ? [module.string(main.at.source.path)] : [];
  module.write(module.sections.strings, "Source", [
    enumerant("SourceLanguage", language.es ? "ESSL" : "GLSL"),
    language.version,
    ...file,
  ]);
  allowStage(writer);
  if (workgroupSize)
    module.decorate([specialized(writer, workgroupSize)], "BuiltIn", enumerant("BuiltIn", "WorkgroupSize"));
  for (const variable of globals) {
    const { storage, initializer, qualifiers } = variable;
    module.at = variable.at;
    if (storage !== "const") declareGlobal(writer, variable, initializer && evaluate(writer, initializer));
    // In order, so that a long chain of constants needs no deep recursion.
    else if (qualifiers.has("constant_id") || initializer?.kind !== "constant") specialized(writer, variable);
  }
  const id = module.newId();
  writer.instances.push({ id, self: main, formats: [] });
  for (const instance of writer.instances) writeFunction(writer, instance);
  writer.types.allowUnstored();
  writeEntryPoint(writer, id);
  return module.finish();
}
