import type { Shader } from "../../shader/shader.ts";

const DOMAINS = { Triangles: "triangles", Quads: "quads", Isolines: "isolines" } as const;
const SPACINGS = {
  SpacingEqual: "equal",
  SpacingFractionalEven: "fractional_even",
  SpacingFractionalOdd: "fractional_odd",
} as const;
const WINDINGS = { VertexOrderCw: "cw", VertexOrderCcw: "ccw" } as const;

export type Domain = (typeof DOMAINS)[keyof typeof DOMAINS];
export type Spacing = (typeof SPACINGS)[keyof typeof SPACINGS];

/** How patches are cut up. */
export interface Subdivision {
  readonly domain: Domain;
  readonly spacing: Spacing;
  readonly winding: "cw" | "ccw";
  readonly pointMode: boolean;
}

/** The two shaders of a pipeline that tessellates. */
export interface TessellationShaders {
  readonly control: Shader;
  readonly evaluation: Shader;
}

/** Undefined unless both are there. */
export function tessellationShadersOf(shaders: readonly Shader[]): TessellationShaders | undefined {
  const control = shaders.find(({ stage }) => stage === "tessellation_control");
  const evaluation = shaders.find(({ stage }) => stage === "tessellation_evaluation");
  return control && evaluation && { control, evaluation };
}

/** Either shader may declare any mode. These are all that they do, each once, the control shader's first. */
export function declaredModes({ control, evaluation }: TessellationShaders) {
  const both = [control, evaluation].map(({ reflection }) => reflection.modes);
  const among = <T>(names: Readonly<Record<string, T>>): T[] => [
    ...new Set(both.flatMap((modes) => [...modes.keys()].flatMap((mode) => names[mode] ?? []))),
  ];
  return {
    domains: among(DOMAINS),
    spacings: among(SPACINGS),
    windings: among(WINDINGS),
    patchSizes: [...new Set(both.flatMap((modes) => modes.get("OutputVertices") ?? []))],
    pointMode: both.some((modes) => modes.has("PointMode")),
  };
}

/** For shaders that have been checked. `patchSize` is that of the control shader's output. */
export function modesOf(shaders: TessellationShaders): Subdivision & { readonly patchSize: number } {
  const { domains, spacings, windings, patchSizes, pointMode } = declaredModes(shaders);
  const [spacing, winding] = [spacings.at(0) ?? "equal", windings.at(0) ?? "ccw"];
  return { domain: domains[0], spacing, winding, pointMode, patchSize: patchSizes[0] };
}

/** Of the primitives that come out. */
export const cornersOf = ({ domain, pointMode }: Subdivision): number =>
  pointMode ? 1 : domain === "isolines" ? 2 : 3;
