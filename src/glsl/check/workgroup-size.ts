import type { Token } from "../language/token.ts";
import { constant, type Expression, type Variable } from "../language/tree.ts";
import { numeric, SCALARS, UINT } from "../language/types.ts";
import type { Context } from "./context.ts";
import { folded } from "./conversions.ts";

const AXES = ["local_size_x", "local_size_y", "local_size_z"];

/** Whether specialization constants can change the size. */
export const hasSpecializedSize = ({ modes }: Context): boolean => AXES.some((axis) => modes.has(`${axis}_id`));

/** `gl_WorkGroupSize`, as the layout has it so far. */
export function workgroupSize(context: Context, at: Token): Variable {
  const { modes, report } = context;
  if (context.workgroupSize) return context.workgroupSize;
  if (!hasSpecializedSize(context) && !AXES.some((axis) => modes.has(axis))) {
    const help = "put `layout(local_size_x = …) in;` before this";
    report.pedantic(at, "gl_WorkGroupSize is read before the size of the workgroup is declared", { help });
  }
  const operands = AXES.map((axis): Expression => {
    const initializer = constant(UINT, [BigInt(modes.get(axis)?.value ?? 1)], at);
    const id = modes.get(`${axis}_id`);
    if (!id) return initializer;
    const qualifiers = new Map([["constant_id", id]]);
    const variable: Variable = { name: "", at, type: UINT, storage: "const", qualifiers, initializer };
    return { kind: "variable", type: UINT, at, variable, value: initializer.value };
  });
  const type = numeric(SCALARS.uint, 3);
  const initializer = folded({ kind: "construct", type, at, operands }, operands, true, (values) => values.flat());
  const qualifiers = new Map([["const", { at, value: 1 }]]);
  const variable: Variable = { name: "gl_WorkGroupSize", at, type, storage: "const", qualifiers, initializer };
  if (hasSpecializedSize(context)) context.workgroupSize = variable;
  return variable;
}
