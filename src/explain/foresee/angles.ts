import { anglesIn } from "../../scene/expression/compile-expression.ts";
import type { Scalar, Tree } from "../../scene/tree.ts";
import type { Finding } from "../finding.ts";
import type { Places } from "../places.ts";
import { short } from "../wording.ts";

const CONVERTS = /\b(radians|pi)\b|3\.14|6\.28|0\.0174/;
const WHOLE_TURN = /(?<![\w./])(?<!\/ )(360|180|90|45)(?![\w.])/;

function collectExpressions(tree: Tree, found: Scalar[]): Scalar[] {
  if (tree.kind === "scalar") {
    if (typeof tree.value === "string" && tree.value.includes("(")) found.push(tree);
  } else if (tree.kind === "list") for (const item of tree.items) collectExpressions(item, found);
  else for (const { key, value } of tree.entries) if (key !== "shaders") collectExpressions(value, found);
  return found;
}

/** Nobody turns by a whole number of radians that is more than a circle. A wave's phase can be any number, though. */
function looksLikeDegrees(name: string, text: string, value: number | undefined): boolean {
  if (name === "perspective") return value !== undefined && value >= Math.PI;
  const isTurn = name.startsWith("rotate");
  if (CONVERTS.test(text)) return false;
  if (value === undefined) return isTurn && WHOLE_TURN.test(text);
  return Math.abs(value) >= 10 && Math.abs(value) <= 720 && value % (isTurn ? 0.5 : 15) === 0;
}

/** Angles in expressions that were most likely meant as degrees. */
export function anglesInDegrees({ scene }: Places): Finding[] {
  return collectExpressions(scene.tree, []).flatMap(({ value: expression, at }) =>
    anglesIn(String(expression), scene.variables).flatMap(({ name, text, value }): Finding | [] => {
      if (!looksLikeDegrees(name, text, value)) return [];
      const given = value === undefined || text === String(value) ? text : `${text} = ${short(value)}`;
      const degrees = value === undefined ? "" : `, which makes it ${short((value * 180) / Math.PI)}°`;
      return {
        message: `the angle ${given} in ${name}() looks like degrees, but angles are radians${degrees}`,
        at,
        help: `write radians(${text})`,
      };
    }),
  );
}
