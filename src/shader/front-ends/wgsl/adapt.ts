import { computeLate } from "./late-constants.ts";
import { type Declaration, readDeclaration, withoutShadowing } from "./outline.ts";
import { passWholeVariables, type Refuse } from "./pointer-parameters.ts";
import { joined, replaceCalls, split, wgsl } from "./tokens.ts";

/** What naga would refuse to be asked for, though it or the rewriting here provides it. */
const PROVIDED = /^(subgroups|subgroup_uniformity|subgroup_id|unrestricted_pointer_parameters)$/;
const TAKES_LANE = /^(subgroup(Broadcast|Shuffle(Down|Up|Xor)?)|quadBroadcast)$/;

/** Rewrites valid WGSL that naga refuses into WGSL that it takes. The same module comes back if it has none. */
export function adapt(module: readonly Declaration[], refuse: Refuse): readonly Declaration[] {
  const plain = withoutShadowing(module);
  const adapted = withSubgroups(passWholeVariables(computeLate(plain), refuse));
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
