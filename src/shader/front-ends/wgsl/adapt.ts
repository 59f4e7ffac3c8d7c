import { computeLate } from "./late-constants.ts";
import { type Declaration, readDeclaration, withoutShadowing } from "./outline.ts";
import { passWholeVariables, type Refuse } from "./pointer-parameters.ts";
import { joined, replaceCalls, replaceNames, split, type Tokens, wgsl } from "./tokens.ts";

/** What naga would refuse to be asked for, though it or the rewriting here provides it. */
const PROVIDED = /^(subgroups|subgroup_uniformity|subgroup_id|unrestricted_pointer_parameters)$/;
const TAKES_LANE = /^(subgroup(Broadcast|Shuffle(Down|Up|Xor)?)|quadBroadcast)$/;

/** Rewrites valid WGSL that naga refuses into WGSL that it takes. The same module comes back if it has none. */
export function adapt(module: readonly Declaration[], refuse: Refuse): readonly Declaration[] {
  const plain = withoutShadowing(module);
  const adapted = withPlainTextures(withSubgroups(passWholeVariables(computeLate(plain), refuse)));
  const spelling = (declarations: readonly Declaration[]) =>
    JSON.stringify(
      declarations.map(({ tokens }) => tokens),
      ["text", "items"],
    );
  return spelling(adapted) === spelling(plain) ? module : adapted;
}

function withSubgroups(module: readonly Declaration[]): Declaration[] {
  const declared = new Set(module.map(({ name }) => name.text));
  return module.flatMap(({ kind, tokens }) => {
    if (kind === "enable" || kind === "requires") {
      const kept = split(tokens.slice(1, -1)).filter(([name]) => !PROVIDED.test(name?.text));
      return kept.length > 0 ? readDeclaration(wgsl(tokens[0])`${kind} ${joined(kept)};`) : [];
    }
    return readDeclaration(
      replaceCalls(tokens, (name, args) => {
        if (declared.has(name.text)) return undefined;
        if (name.text === "subgroupElect" && args.length === 0) return wgsl(name)`(subgroupExclusiveAdd(1u) == 0u)`;
        const takesLane = TAKES_LANE.test(name.text) && args.length === 2;
        return takesLane ? wgsl(name)`${[name]}(${args[0]}, u32(${args[1]}))` : undefined;
      }),
    );
  });
}

/** The names of the variables and parameters whose type is `texture_external`. */
function externalTextures(tokens: Tokens): string[] {
  return tokens.flatMap(({ text, items }, i) =>
    items
      ? externalTextures(items)
      : text === "texture_external" && tokens[i - 1]?.text === ":"
        ? tokens[i - 2]?.text
        : [],
  );
}

/** A scene has no video, so an external texture is an ordinary one, of which level 0 is read. */
function withPlainTextures(module: readonly Declaration[]): Declaration[] {
  const globals = module.flatMap(({ kind, tokens }) => (kind === "var" ? externalTextures(tokens) : []));
  return module.flatMap(({ tokens }) => {
    const names = [...globals, ...externalTextures(tokens)];
    const levelled = replaceCalls(tokens, (name, args) =>
      name.text === "textureLoad" && args.length === 2 && names.includes(args[0][0]?.text)
        ? wgsl(name)`textureLoad(${joined(args)}, 0)`
        : undefined,
    );
    return readDeclaration(
      replaceNames(levelled, (name) => (name.text === "texture_external" ? wgsl(name)`texture_2d<f32>` : undefined)),
    );
  });
}
