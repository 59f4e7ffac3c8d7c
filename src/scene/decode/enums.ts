import { InputError, UnsupportedError } from "../../base/errors.ts";
import { mapAll } from "../../base/problems.ts";
import { suggest } from "../../base/suggest.ts";
import { constant, settled } from "../staged.ts";
import { type Tree, textOf } from "../tree.ts";
import { treeFromValue } from "../tree-from-value.ts";
import { type Decoder, expected, share } from "./decoder.ts";
import { fillIn } from "./text.ts";

interface EnumOptions<T> {
  readonly aliases?: Readonly<Record<string, T>>;
  /** Names that Vulkan has and Rastrum lacks. */
  readonly unsupported?: RegExp;
}

/**
 * One of Vulkan's enums, by its short name in any letter case, or as C spells it.
 * `prefix` is what C puts between `VK_` and the short name, as a regular expression; its first form names the enum.
 */
export function oneOf<const T extends string>(
  prefix: string,
  names: readonly T[],
  options: EnumOptions<T> = {},
): Decoder<T> {
  const { aliases = {}, unsupported } = options;
  const noun = prefix.split(/[|(]/)[0].replaceAll("_", " ");
  return {
    compile(tree, { texts }) {
      const { at } = tree;
      const written = textOf(tree);
      if (written === undefined) throw expected(`the name of the ${noun}`, tree);
      const exact = names.find((name) => name === written);
      if (exact) return constant(exact);
      const short = fillIn(written, texts, at)
        .toLowerCase()
        .replaceAll("-", "_")
        .replace(new RegExp(`^vk_(${prefix})_`), "")
        .replace(/(_bit)?(_(khr|ext|nvx?|amd))?$/, "");
      const found =
        names.find((name) => name === short) ?? (Object.hasOwn(aliases, short) ? aliases[short] : undefined);
      if (found) return constant(found);
      if (unsupported?.test(short)) throw new UnsupportedError(`the ${noun} ${short} is not supported`, { at });
      throw new InputError(`unknown ${noun} "${written}"`, { at, help: suggest(short, names) });
    },
    // The pattern lets the other spellings through: upper case, hyphens and params.
    schema: (definitions) =>
      share(definitions, noun.replaceAll(" ", "_"), {
        anyOf: [
          { enum: [...new Set([...names, ...Object.keys(aliases)])] },
          { type: ["string", "number"], pattern: "[-A-Z{]" },
        ],
      }),
    label: () => (names.length > 4 ? noun : names.join(" / ")),
  };
}

function flagTrees(tree: Tree): readonly Tree[] {
  if (tree.kind === "list") return tree.items;
  const written = textOf(tree);
  if (written === "0") return [];
  return written?.includes("|") ? written.split("|").map((name) => treeFromValue(name.trim(), tree.at)) : [tree];
}

/** A list of names, one name, names joined by `|`, or 0 for none. */
export function flags<T extends string>(flag: Decoder<T>): Decoder<readonly T[]> {
  return {
    compile: (tree, scope) =>
      constant([...new Set(mapAll(flagTrees(tree), (each) => settled(flag.compile(each, scope))))]),
    schema(definitions) {
      const items = flag.schema(definitions);
      return { anyOf: [{ type: "array", items }, items, { const: 0 }] };
    },
    label: () => `[${flag.label()}]`,
  };
}
