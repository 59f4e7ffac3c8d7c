import { counted, grouped } from "../base/quantities.ts";
import type {
  Attachment,
  BeginPass,
  Draw,
  DrawArguments,
  ImageBox,
  ImagePlace,
  Operation,
  Transfer,
} from "../commands/command-buffer.ts";
import { viewsOf } from "../commands/command-buffer.ts";
import { address, phrase, range, rect, subresource, vector } from "../commands/phrases.ts";
import type { Extensions } from "../extensions/extension.ts";

/** The attachments of a pass, each under a name such as `color 0` or `depth`. */
export function attachmentsOf({ colors, depth, stencil }: BeginPass): [role: string, attachment: Attachment][] {
  const roles = [...colors.map((_, location) => attachmentRole(location)), "depth", "stencil"];
  return [...colors, depth, stencil].flatMap((attachment, i) => (attachment ? [[roles[i], attachment]] : []));
}

export const attachmentRole = (attachment: number | string): string =>
  typeof attachment === "number" ? `color ${attachment}` : attachment;

export function describeAttachment({ target, clear, store, resolve }: Attachment): string {
  return phrase(
    `${subresource(target)} ${target.image.format.name}`,
    clear ? `clear to ${vector(clear)}` : "load",
    store ? "store" : "not stored",
    resolve && `resolve (${resolve.mode}) to ${subresource(resolve.target)}`,
  );
}

export function describeArguments(
  { count, instanceCount, first, vertexOffset, firstInstance }: DrawArguments,
  indexed: boolean,
): string {
  const from = (start: number) => (start ? ` from ${start}` : "");
  const nouns = indexed ? ["index", "indices"] : ["vertex", "vertices"];
  return phrase(
    `${grouped(count)} ${nouns[Number(count !== 1)]}${from(first)}`,
    vertexOffset !== 0 && `vertex offset ${vertexOffset}`,
    (instanceCount !== 1 || firstInstance !== 0) && counted(instanceCount, "instance") + from(firstInstance),
  );
}

function describeDraw({ parameters, indices }: Draw): string {
  if (parameters.from === "command") return describeArguments(parameters, indices !== undefined);
  if (parameters.from === "grid")
    return `${parameters.groupCount.join("×")} workgroups${parameters.firstGroup ? ` from ${parameters.firstGroup}` : ""}`;
  if (parameters.from === "byteCount") {
    const { counter, counterOffset, vertexStride, instanceCount } = parameters;
    return `(the word at ${address(counter)} − ${counterOffset}) / ${vertexStride} vertices, ${counted(instanceCount, "instance")}`;
  }
  const { commands, stride, drawCount, count } = parameters;
  const draws = `${counted(drawCount, "draw")} from ${address(commands)}, stride ${stride}`;
  return count ? `up to ${draws}, counted at ${address(count)}` : draws;
}

const place = (corner: ImagePlace) => subresource(corner) + (corner.offset.some(Boolean) ? ` at ${corner.offset}` : "");
const box = (region: ImageBox) => `${subresource(region)} from ${region.corners.join(" to ")}`;

function describeTransfer(transfer: Transfer): string {
  switch (transfer.kind) {
    case "updateBuffer":
      return range({ ...transfer.target, size: transfer.data.length });
    case "fillBuffer":
      return `${range(transfer.target)} with 0x${transfer.word.toString(16).padStart(8, "0")}`;
    case "copyBuffer":
      return `${range(transfer.source)} → ${address(transfer.target)}`;
    case "updateImage":
      return subresource(transfer.target);
    case "clearImage":
      return `${subresource(transfer.target)} to ${vector(transfer.value)}`;
    case "copyImage":
    case "resolveImage":
      return `${place(transfer.source)} → ${place(transfer.target)}, ${transfer.extent.join("×")} texels`;
    case "blitImage":
      return `${box(transfer.source)} → ${box(transfer.target)}, ${transfer.filter}`;
    default: {
      const ends = [`${address(transfer.buffer)} in rows of ${transfer.rowLength}`, place(transfer.image)];
      return `${(transfer.kind === "copyBufferToImage" ? ends : ends.reverse()).join(" → ")}, ${transfer.extent.join("×")} texels`;
    }
  }
}

/** An operation's own arguments, with every default and expression worked out. */
export function describeOperation(operation: Operation, extensions: Extensions): string {
  switch (operation.kind) {
    case "beginPass":
      return phrase(
        rect(operation.area),
        operation.samples > 1 && `${operation.samples} samples`,
        operation.viewMask
          ? `views ${viewsOf(operation).join(" ")}`
          : operation.layerCount > 1 && `${operation.layerCount} layers`,
      );
    case "clearAttachment": {
      const { attachment, value, baseLayer, layerCount } = operation;
      const layers = baseLayer + layerCount > 1 && `${counted(layerCount, "layer")} from ${baseLayer}`;
      return phrase(`${attachmentRole(attachment)} to ${vector(value)}`, rect(operation.rect), layers);
    }
    case "draw":
      return describeDraw(operation);
    case "dispatch": {
      const { groupCount, baseGroup } = operation;
      if ("buffer" in groupCount) return `workgroups counted at ${address(groupCount)}`;
      return `${groupCount.join("×")} workgroups${baseGroup.some(Boolean) ? ` from ${baseGroup}` : ""}`;
    }
    case "extension":
      return extensions.get(operation.extension)?.describeOperation?.(operation) ?? "";

    case "beginQuery":
    case "endQuery":
    case "writeTimestamp":
      return `query ${operation.query} of "${operation.pool.name}" (${phrase(operation.pool.queryType, Boolean(operation.stream) && `stream ${operation.stream}`)})`;
    case "resetQueries":
    case "copyQueryResults": {
      const queries = `queries ${operation.first}–${operation.first + operation.count - 1} of "${operation.pool.name}"`;
      if (operation.kind === "resetQueries") return queries;
      const { target, stride, resultBytes, withAvailability, partial } = operation;
      return phrase(
        `${queries} → ${address(target)}`,
        `stride ${stride}`,
        `${8 * resultBytes} bits`,
        withAvailability && "with availability",
        partial && "partial",
      );
    }
    case "beginConditional":
      return `if the word at ${address(operation.predicate)} is ${operation.inverted ? "zero" : "not zero"}`;
    case "beginLabel":
    case "insertLabel":
      return JSON.stringify(operation.label);
    case "endPass":
    case "endConditional":
    case "endLabel":
    case "checkpoint":
      return "";
    default:
      return describeTransfer(operation);
  }
}
