import { type Bool, bool, type Int, perLane } from "../../jit/build/mod.ts";
import type { Point } from "../triangle.ts";
import { GeometryScratch } from "./geometry-scratch.ts";
import { ScreenVertexRecord, type Varying, type VertexLayout } from "./vertex-layout.ts";

export const clipVertexAddress = ({ clipBytes }: VertexLayout, scratch: Int, slot: Int): Int =>
  scratch.add(GeometryScratch.bytes).add(slot.mul(clipBytes));

export function screenPoint(vertex: Int): Point {
  const { x, y } = ScreenVertexRecord.at(vertex);
  return [x.get(), y.get()];
}

/** For code that has one vertex's varyings from `at` on in the lanes of a quad. */
export function lanesThatAre(mode: Varying["interpolation"], varyings: readonly Varying[], at: number): Bool {
  const lanes = [0, 1, 2, 3].map((lane) => varyings[at + lane]?.interpolation === mode);
  return lanes.includes(true) ? perLane(lanes.map(Number)).eq(1) : bool(false);
}
