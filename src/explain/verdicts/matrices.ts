import type { Span } from "../../base/diagnostic.ts";
import type { BlockValue } from "../../scene/decode/block-value.ts";
import { type Tree, textOf } from "../../scene/tree.ts";
import type { BlockStruct, DescriptorSlot, Shader } from "../../shader/shader.ts";
import { usesOf } from "../outline.ts";
import type { Places } from "../places.ts";
import { readsMember } from "../shader-code.ts";
import type { CountedDraw } from "./counted-draw.ts";

/** A matrix that the scene gives to a shader before rasterization. */
export interface GivenMatrix {
  readonly name: string;
  /** Its expression, with the params that it uses written out. */
  readonly text: string;
  /** Where a camera is written in it, if one is; else where it is set. */
  readonly at: Span;
}

export const PROJECTION = /\b(perspective|ortho)\s*\(/;
const CAMERA = /\b(perspective|ortho|lookAt)\s*\(/;
const LONGEST_TEXT = 4000;

function spellOut(places: Places, tree: Tree, seen: readonly string[] = []): { text: string; camera?: Span } {
  const own = textOf(tree) ?? "";
  let camera = CAMERA.test(own) ? tree.at : undefined;
  let length = own.length;
  const text = own.replace(/[A-Za-z_]\w*/g, (name) => {
    const param = seen.length < 4 && length < LONGEST_TEXT && !seen.includes(name) && places.written("params", name);
    const inner = param ? spellOut(places, param, [...seen, name]) : undefined;
    camera ??= inner?.camera;
    length += inner?.text.length ?? 0;
    return inner?.text || name;
  });
  return { text, camera };
}

/** Cameras come first, since a draw that is out of sight is most often the camera's fault. */
export function matricesOf({ draw, places }: CountedDraw): GivenMatrix[] {
  const given = (
    shader: Shader,
    block: BlockStruct | undefined,
    sources: readonly (BlockValue | undefined)[],
    slot?: DescriptorSlot,
  ) =>
    (block?.members ?? []).flatMap(({ name, type }, index): GivenMatrix | [] => {
      const entries = sources.flatMap((values) => (values?.kind === "members" ? values.members : []));
      const value = entries.find(({ key }) => key === name)?.value;
      if (type.kind !== "matrix" || value?.kind !== "numbers" || !readsMember(shader, slot, index)) return [];
      const [origin] = value.numbers.get({ ...places.moment, iteration: draw.iteration }).origins;
      const { text, camera } = spellOut(places, origin);
      return { name, text, at: camera ?? value.at };
    });
  const pushed = [...places.commandsBefore(draw, "pushConstants")].map(({ args }) => args.values);
  const all = [
    ...draw.state.stages.flatMap((shader) => given(shader, shader.reflection.pushConstants, pushed)),
    ...usesOf(draw).flatMap(({ shader, slot, descriptor: { range } }) =>
      shader.stage !== "fragment" && range
        ? given(shader, slot.block, [places.scene.buffers.get(range.buffer.name)?.values], slot)
        : [],
    ),
  ];
  const named = [...new Map(all.map((each) => [each.name, each])).values()];
  return named.sort((a, b) => Number(CAMERA.test(b.text)) - Number(CAMERA.test(a.text)));
}
