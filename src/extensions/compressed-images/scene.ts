import { isContainer } from "../../assets/signatures.ts";
import type { ExtensionEntry } from "../extension.ts";

/** The formats are rows of the core's table. A texture file may turn out to have one. */
export const COMPRESSED_IMAGES: Omit<ExtensionEntry, "load"> = {
  name: "Compressed images",
  isNeededBy: ({ images }) =>
    [...images.values()].some(
      ({ format, file = [] }) => format?.block || file.some((each) => "bytes" in each && isContainer(each.bytes)),
    ),
};
