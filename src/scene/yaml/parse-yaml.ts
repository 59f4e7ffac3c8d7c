import type { Source } from "../../base/diagnostic.ts";
import { checkLimit } from "../limits.ts";
import type { Tree } from "../tree.ts";
import { readCommonYaml } from "./read-common-yaml.ts";

/** Reads one YAML 1.2 or JSON document. */
export async function parseYaml(source: Source): Promise<Tree> {
  const start = { source, offset: 0 };
  checkLimit(source.text.length, "characters in a scene", start);
  const tree = readCommonYaml(source);
  if (tree) return tree;
  checkLimit(source.text.length, "characters in a scene of uncommon or invalid YAML", start);
  const { readAnyYaml } = await import("./read-any-yaml.ts");
  return readAnyYaml(source);
}
