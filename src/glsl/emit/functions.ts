import { contains, innermost, VOID } from "../language/types.ts";
import type { Id } from "./module.ts";
import { accessQualifiers, decorateAddresses, placeAt, store } from "./places.ts";
import { writeStatements } from "./statements.ts";
import { placeOf } from "./variables.ts";
import type { Instance, Writer } from "./writer.ts";

/** An `in` parameter is passed as a value, any other as a pointer. */
export function writeFunction(writer: Writer, { id, self, formats }: Instance): void {
  const { module, types, program } = writer;
  const { at = self.at, variables = [], body = [] } = self.definition ?? {};
  module.at = at;
  writer.frame = writer.newFrame();
  const { code, locals } = writer.frame;
  const entry = code.label;

  const parameters = variables.map((variable, i): [type: Id, id: Id] => {
    const { type, qualifiers } = variable;
    const { direction } = self.parameters[i];
    const own = module.newId();
    if (direction === "in") {
      if (innermost(type).kind === "reference")
        module.decorate([own], qualifiers.has("restrict") ? "Restrict" : "Aliased");
      if (variable.isUsed) store(writer, placeOf(writer, variable), own);
      return [types.id(type), own];
    }
    const storage = direction !== "pointer" ? "Function" : contains(type, "rayQuery") ? "Private" : "UniformConstant";
    const place = placeAt(own, storage, type, { format: formats[i] }, accessQualifiers(qualifiers));
    locals.set(variable, place);
    module.name([own], variable.name);
    decorateAddresses(writer, own, type, qualifiers.has("restrict"));
    return [types.pointer(storage, types.id(type, place)), own];
  });
  if (self === program.main) writeStatements(writer, program.prologue);
  writeStatements(writer, body);
  const result = types.id(self.result);
  code.leaveSource();
  if (self.result === VOID || !code.isReachable) code.close("Return");
  else code.close("ReturnValue", [writer.compute("Undef", self.result, [])]);

  const signature = module.intern("TypeFunction", undefined, [result, ...parameters.map(([type]) => type)]);
  const head: number[] = [];
  module.name([id], self.name);
  module.write(head, "Function", [result, id, 0, signature]);
  for (const parameter of parameters) module.write(head, "FunctionParameter", parameter);
  module.write(head, "Label", [entry]);
  module.write(code.words, "FunctionEnd", []);
  module.functions.push(head, code.variables, code.words);
}
