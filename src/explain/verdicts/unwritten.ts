// Verdicts on images and buffers that nothing writes.

import type { Draw, Operation, Origin } from "../../commands/command-buffer.ts";
import type { Buffer, Subresource } from "../../commands/resources.ts";
import type { Finding } from "../finding.ts";
import { hasNoContents } from "../foresee/unset-values.ts";
import { type Frame, writes } from "../frame.ts";
import { isWork, shadersOf, usesOf, type Work } from "../outline.ts";
import { firstLine } from "../shader-code.ts";

const readBy = ({ command, at }: Origin) => [{ message: `it is read by this ${command}`, at }];

/** For an image that no operation before an index writes. Without a reader, it is a result. */
export function unwrittenImage(
  { program, outline, places }: Frame,
  subject: Subresource,
  end: number,
  reader?: Origin,
): Finding | undefined {
  const { image } = subject;
  if (image.memory.isShared || program.setup.some((each) => writes(each, subject))) return undefined;
  const later = outline.slice(end).find((each) => writes(each, subject));
  if (later) {
    if (!reader || program.frames > 1) return undefined;
    return {
      message: `${reader.command} reads image "${image.name}" before anything writes it, and gets zeros`,
      at: reader.at,
      notes: [{ message: `it is written by this ${later.command}`, at: later.at }],
      help: "put the commands that write it first",
    };
  }
  const pass = outline.findLast((each) => each.kind === "beginPass" && each.colors.some(Boolean));
  const drawn = pass?.kind === "beginPass" ? pass.colors.find(Boolean) : undefined;
  const isUnresolved = drawn && drawn.target.image.samples > 1 && !drawn.resolve;
  const whole = { ...subject, mipLevel: 0, baseArrayLayer: 0, layerCount: image.arrayLayers };
  const part = outline.some((each) => writes(each, whole))
    ? `level ${subject.mipLevel}, layer ${subject.baseArrayLayer} of `
    : "";
  const name = `${part}image "${image.name}"`;
  const declared = places.scene.images.get(image.name)?.at();
  if (reader && !isUnresolved)
    return {
      message: `nothing fills ${name}, so reading it gives zeros`,
      at: declared,
      notes: readBy(reader),
      help: "give it a file, or draw on it first",
    };
  return {
    message: `no command writes ${name}${drawn ? `: the last pass draws on "${drawn.target.image.name}"` : ""}`,
    at: (pass && drawn && places.attachment(pass, drawn.target)?.at()) ?? declared,
    help: isUnresolved
      ? `give the attachment resolveImage: ${image.name}`
      : "make it an attachment of a pass, or name the image that is drawn on",
  };
}

/** The buffers that a draw reads, and that the scene gives no contents. */
export function emptyBuffersOf({ places }: Frame, draw: Origin & Draw): Buffer[] {
  const bound = [...draw.vertexBindings, draw.indices, ...usesOf(draw).map(({ descriptor }) => descriptor)];
  const commands = draw.parameters.from === "buffer" ? draw.parameters.commands : undefined;
  const buffers = new Set([...bound.map((each) => each?.range), commands].flatMap((each) => each?.buffer ?? []));
  return [...buffers].filter(({ name }) => {
    const description = places.scene.buffers.get(name);
    return description && hasNoContents(description);
  });
}

export function unwrittenBuffer({ outline, places }: Frame, buffer: Buffer, reader: Origin): Finding | undefined {
  const mayFillAny = (each: Operation) =>
    each.kind === "extension" || (isWork(each) && shadersOf(each).some(({ reflection }) => reflection.usesAddresses));
  if (outline.some((each) => writes(each, buffer) || mayFillAny(each))) return undefined;
  return {
    message: `nothing fills buffer "${buffer.name}", so reading it gives zeros`,
    at: places.scene.buffers.get(buffer.name)?.at(),
    notes: readBy(reader),
    help: "give it contents, or run what writes it first",
    draw: reader.at,
    topic: "position",
  };
}

/** For the operations of a pass in which no draw ran. */
export function nothingRan({ outline, places }: Frame, inside: readonly Operation[]): Finding | undefined {
  const first = inside.find(({ kind }) => kind === "draw");
  const condition =
    first &&
    outline
      .slice(0, outline.indexOf(first))
      .findLast((each) => each.kind === "beginConditional" || each.kind === "endConditional");
  if (condition?.kind === "beginConditional") {
    const { predicate, inverted, at } = condition;
    return {
      message: `conditional rendering skips every draw of the pass: the word in "${predicate.buffer.name}" is ${inverted ? "not 0" : "0"}`,
      at,
    };
  }
  if (outline.some((each) => isWork(each) || each.kind === "extension")) return undefined;
  const bound = places.lastBefore(undefined, "bindPipeline");
  return (
    bound && {
      message: `pipeline "${bound.args.pipeline}" is bound, but nothing is drawn`,
      at: bound.at,
      help: "add a draw, such as draw: 3, before the end of the pass",
    }
  );
}

export function emptyDispatch(work: Work): Finding | undefined {
  if (work.kind !== "dispatch" || !Array.isArray(work.groupCount) || !work.groupCount.includes(0)) return undefined;
  return {
    message: `${work.command} runs nothing, as its group counts are ${work.groupCount.join("×")}`,
    at: work.at,
    help: "give each count at least 1",
  };
}

/** For work that can store to an image which has ended up as zeros. */
export function leftZeros(work: Work, { image }: Subresource): Finding {
  const shader = usesOf(work).find(({ mayWrite }) => mayWrite)?.shader;
  return {
    message: `shader "${shader?.name}" can store to "${image.name}", but leaves it all zeros`,
    at: shader && firstLine(shader, /^ImageWrite/),
    notes: [{ message: `in this ${work.command}`, at: work.at }],
    help: "check the coordinates and the values of its imageStore",
    draw: work.at,
    mayBeOfZero: true,
    isWeak: true,
  };
}
