import type { Note } from "../../base/diagnostic.ts";
import type { Language } from "../language/language.ts";
import { spanOf } from "../language/report.ts";
import type { Parameter, Signature, UserFunction } from "../language/tree.ts";
import { nameOf, sameType, type Type } from "../language/types.ts";
import { isConvertible } from "./conversions.ts";

const MOST_CANDIDATES = 6;

function accepts(language: Language, { type, direction }: Parameter, given: Type): boolean {
  if (direction === "in") return isConvertible(language, given, type);
  return direction === "out" ? isConvertible(language, type, given) : sameType(type, given);
}

/** How far an argument is from a parameter that accepts it: the same, a promotion, a conversion, one to double. */
function distance({ type, direction }: Parameter, given: Type): number {
  if (type.kind !== "numeric" || given.kind !== "numeric" || type === given) return 0;
  const [from, to] = direction === "out" ? [type.scalar, given.scalar] : [given.scalar, type.scalar];
  if (from.family === "float" ? to.bits === 2 * from.bits : from.bits < 32 && to.name === "int") return 1;
  return to.name === "double" ? 3 : 2;
}

export function findExact<T extends Signature>(candidates: readonly T[], given: readonly Type[]): T | undefined {
  const isSame = ({ type }: Parameter, i: number) => sameType(type, given[i]);
  // A built-in function may have a hundred signatures, and the first parameter rules out nearly all.
  const first = given[0]?.kind === "array" ? undefined : given[0];
  for (let i = 0; i < candidates.length; i++) {
    const { parameters } = candidates[i];
    if (parameters.length !== given.length || (first && parameters[0].type !== first)) continue;
    if (parameters.every(isSame)) return candidates[i];
  }
  return undefined;
}

/** The candidates that accept the arguments, and that no other one fits better. More than one is an ambiguity. */
export function findBest<T extends Signature>(
  language: Language,
  candidates: readonly T[],
  given: readonly Type[],
): T[] {
  const viable = candidates.filter(
    ({ parameters }) =>
      parameters.length === given.length && parameters.every((each, i) => accepts(language, each, given[i])),
  );
  const distances = viable.map(({ parameters }) => parameters.map((each, i) => distance(each, given[i])));
  const beats = (a: number[], b: number[]) => a.every((x, i) => x <= b[i]) && a.some((x, i) => x < b[i]);
  return viable.filter((_, i) => !distances.some((other) => beats(other, distances[i])));
}

export function spellSignature({ name, result, parameters }: Signature): string {
  const list = parameters.map(({ type, direction }) => (/out/.test(direction) ? `${direction} ` : "") + nameOf(type));
  return `${nameOf(result)} ${name}(${list.join(", ")})`;
}

/** Notes on the candidates that come nearest to the arguments, each with what is wrong. */
export function describeCandidates(
  language: Language,
  candidates: readonly Signature[],
  given: readonly Type[],
): Note[] {
  const ranked = candidates.map((candidate) => {
    const { parameters } = candidate;
    const wrong = parameters.flatMap((each, i) => (i < given.length && !accepts(language, each, given[i]) ? i : []));
    const inexact = parameters.filter(({ type }, i) => i < given.length && !sameType(type, given[i])).length;
    const miscount = Math.abs(parameters.length - given.length);
    const reason = miscount
      ? ` takes ${parameters.length}`
      : wrong.length > 0
        ? ` differs in argument ${wrong.map((i) => i + 1).join(" and ")}`
        : "";
    const at = "at" in candidate ? spanOf((candidate as UserFunction).at) : undefined;
    return {
      message: `candidate ${spellSignature(candidate)}${reason}`,
      at,
      rank: 16 * miscount + 4 * wrong.length + inexact,
    };
  });
  const notes = ranked.sort((a, b) => a.rank - b.rank).map(({ message, at }): Note => ({ message, at }));
  const others = notes.splice(MOST_CANDIDATES).length;
  return others > 0 ? [...notes, { message: `and ${others} more` }] : notes;
}
