import type { Diagnostic, Span } from "../base/diagnostic.ts";

/** The part of a draw that a mistake spoils. Data that is misread can spoil any. */
export type Topic = "data" | "position" | "winding" | "tests" | "color";

/** A note before it is given out. One that was foreseen takes in the numbers of a later one on its draw and topic. */
export interface Finding extends Omit<Diagnostic, "severity" | "rule"> {
  /** The place of the draw's command. */
  readonly draw?: Span;
  readonly topic?: Topic;
  /** Whether a sound scene can have it too, so that it is told only where nothing else explains a blank picture. */
  readonly isWeak?: boolean;
  /** Whether a number that was left at 0 could bring it about. */
  readonly mayBeOfZero?: boolean;
}

export const toNote = ({ message, at, notes, help }: Finding): Diagnostic => ({
  severity: "note",
  message,
  at,
  notes,
  help,
});

/** Keeps the first of those at one place that differ in no more than their numbers, as the turns of a loop do. */
export function distinct(findings: readonly Finding[]): Finding[] {
  const seen = new Set<string>();
  return findings.filter(({ at, message }) => {
    const identity = [at?.source.path, at?.offset, message.replace(/-?\d[\d.,e+-]*/g, "")].join();
    return !seen.has(identity) && seen.add(identity);
  });
}

const follows = (effect: Finding, cause: Finding) =>
  effect.draw === cause.draw &&
  cause.topic !== undefined &&
  (effect.topic === cause.topic || cause.topic === "data" || effect.isWeak === true);

const mayFollow = (effect: Finding, { draw, topic }: Finding) =>
  effect.draw === draw &&
  (topic === "data"
    ? effect.topic === "position" || effect.topic === "winding"
    : effect.mayBeOfZero && (effect.topic ?? topic) === topic);

/**
 * What was foreseen comes first. Where the second run has found its consequence, it gets that one's numbers. A weak
 * one is told only beside such a consequence, or if an expectation has failed and nothing else says why.
 */
export function join(foreseen: readonly Finding[], found: readonly Finding[], hasFailed: boolean): Finding[] {
  const strong = foreseen.filter(({ isWeak }) => !isWeak);
  const causes = strong.map((cause) => {
    const effect = found.find((each) => follows(each, cause) && each.message !== cause.message);
    return effect ? { ...cause, notes: [{ message: effect.message, at: effect.draw }, ...(cause.notes ?? [])] } : cause;
  });
  const others = found.filter((effect) => !strong.some((cause) => follows(effect, cause)));
  const isLeftOpen = hasFailed && causes.length + others.length === 0;
  const suspects = foreseen.filter(
    (cause) => cause.isWeak && (isLeftOpen || others.some((effect) => mayFollow(effect, cause))),
  );
  return distinct([...causes, ...others, ...suspects]);
}
