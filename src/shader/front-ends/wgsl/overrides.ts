import { InputError } from "../../../base/errors.ts";
import type { ScalarType } from "../../shader.ts";
import { readModule } from "../../spirv/read-module.ts";
import { scalarOf } from "../../spirv/types.ts";
import { attribute, type Declaration, outline, tokensOf } from "./outline.ts";
import { references, split, type Tokens, wgsl } from "./tokens.ts";

/** Above every `@id`, so that an override without one can be set only by its name. */
const FIRST_IMPLICIT_ID = 1 << 16;
const LARGEST: Readonly<Record<number, number>> = { 16: 65504, 32: 3.4028234663852886e38, 64: Number.MAX_VALUE };

export interface Override {
  readonly id: number;
  readonly name: string;
  readonly scalar: ScalarType;
  readonly declaration: Declaration;
}

const typeName = ({ kind, bits }: ScalarType) => (kind === "bool" ? kind : `${kind === "sint" ? "i" : kind[0]}${bits}`);

/** Finds the types and IDs of a module's overrides. Both can be left to inference, so the compiler is asked. */
export function findOverrides(
  module: readonly Declaration[],
  compile: (module: readonly Declaration[]) => Uint32Array,
): Override[] {
  const overrides = module.filter(({ kind }) => kind === "override");
  const questions = overrides.flatMap((declaration, i) => {
    const { name, type, value } = declaration;
    const id = split(attribute(declaration, "id"))[0] ?? String(FIRST_IMPLICIT_ID + i);
    const typed = type.length > 0 ? wgsl(name)`${type}(${value.length > 0 ? value : "1"})` : value;
    return wgsl(name)`const ${[name]} = ${typed};
      var<private> override_type_${String(i)} = ${[name]};
      var<private> override_id_${String(i)} = u32(${id});`;
  });
  const context = module.filter(({ kind }) => /^(enable|const|alias|struct)$/.test(kind));
  const entryPoint = wgsl({ origin: 0 })`@compute @workgroup_size(1) fn override_entry() {}`;
  const answers = readModule(compile([...context, ...outline([...questions, ...entryPoint])]), new Map());
  const variables = new Map([...answers.variables.values()].map((variable) => [variable.name, variable]));
  const answer = (name: string) => answers.constant(variables.get(name)?.initializer ?? 0);
  return overrides.map((declaration, i) => ({
    id: Number(answer(`override_id_${i}`).bits[0]),
    name: declaration.name.text,
    scalar: scalarOf(answer(`override_type_${i}`).type),
    declaration,
  }));
}

/** Turns each override into a `const`, of the value that it is given or else of its default. */
export function settleOverrides(
  module: readonly Declaration[],
  overrides: readonly Override[],
  valueFor: (override: Override) => number | undefined,
): Declaration[] {
  const settled = new Map<Declaration, Tokens>();
  for (const override of overrides) {
    const { declaration, scalar } = override;
    const given = valueFor(override);
    const value = given === undefined ? declaration.value : literal(override, given);
    settled.set(declaration, wgsl(declaration.name)`const ${[declaration.name]}: ${typeName(scalar)} = ${value};`);
  }
  return outline(tokensOf(module.map((each) => ({ ...each, tokens: settled.get(each) ?? each.tokens }))));
}

function literal({ name, scalar }: Override, value: number): string {
  const { kind, bits } = scalar;
  if (kind === "bool") return String(value !== 0);
  const most = kind === "float" ? LARGEST[bits] : 2 ** (bits - Number(kind === "sint")) - 1;
  const least = kind === "float" ? -most : kind === "sint" ? -most - 1 : 0;
  if (value >= least && value <= most) {
    return kind === "float" ? `${Object.is(value, -0) ? "-" : ""}${value.toExponential()}` : String(value);
  }
  throw new InputError(`the override "${name}" is ${typeName(scalar)}, which cannot hold ${value}`);
}

/** The names of all that an entry point can reach. What is `given` leads no further. */
export function reachedFrom(
  module: readonly Declaration[],
  entryPoint: string,
  given: ReadonlySet<string>,
): Set<string> {
  const declarations = new Map(module.map((each) => [each.name.text, each]));
  const reached = new Set([entryPoint]);
  for (const name of reached) {
    const tokens = given.has(name) ? [] : (declarations.get(name)?.tokens ?? []);
    for (const { text } of references(tokens)) reached.add(text);
  }
  return reached;
}
