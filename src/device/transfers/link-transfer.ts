import type { Transfer } from "../../commands/command-buffer.ts";
import type { Linker, Step } from "../linker.ts";
import { linkBufferImageCopy, linkImageCopy, placeOf } from "./copies.ts";
import { linkClear, linkFill } from "./fills.ts";
import { linkBlit, linkResolve } from "./resampling.ts";

/** Gives the step of any command that fills, copies or resamples memory outside a pass. */
export function linkTransfer(linker: Linker, operation: Transfer): Step {
  const { heap } = linker;
  const update = (address: number, data: Uint8Array) => () => heap.bytes.set(data, address);
  switch (operation.kind) {
    case "updateBuffer":
      return update(linker.addressOf(operation.target), operation.data);
    case "updateImage":
      return update(placeOf(linker, operation.target).address, operation.data);
    case "fillBuffer":
      return linkFill(linker, linker.addressOf(operation.target), operation.target.size, [operation.word], 4);
    case "clearImage":
      return linkClear(linker, operation.target, operation.value);
    case "copyBuffer": {
      const [from, to] = [linker.addressOf(operation.source), linker.addressOf(operation.target)];
      return () => void heap.bytes.copyWithin(to, from, from + operation.source.size);
    }
    case "copyImage":
      return linkImageCopy(linker, operation);
    case "copyBufferToImage":
    case "copyImageToBuffer":
      return linkBufferImageCopy(linker, operation);
    case "blitImage":
      return linkBlit(linker, operation);
    case "resolveImage":
      return linkResolve(linker, operation);
  }
}
