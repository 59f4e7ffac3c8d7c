import { InputError } from "../../base/errors.ts";
import type { TextScanner } from "../mesh/text-scanner.ts";
import type { Element, PlyHeader, Property, ScalarType } from "./ply-header.ts";

/** The values after a PLY header, in any of the three encodings. A text file has one record on each line. */
export class PlyBody {
  readonly text: TextScanner;
  private readonly view?: DataView;
  private readonly littleEndian: boolean;
  private valueStart = 0;

  constructor(text: TextScanner, { format }: PlyHeader) {
    const { bytes } = text;
    this.text = text;
    this.view = format === "ascii" ? undefined : new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.littleEndian = format === "binary_little_endian";
  }

  /** Refuses a count that the rest of the file is too short for, so that it is safe to allocate by it. */
  checkRoom(element: Element): void {
    const { text, view } = this;
    const sizes = element.properties.map(({ type, lengthType }) => (view ? (lengthType ?? type).bytes : 1));
    if (element.count * sizes.reduce((sum, size) => sum + size, 0) > text.bytes.length - text.at) {
      throw this.cutShort(element);
    }
  }

  /** Calls `readRecord` at the start of each of the element's records. */
  forEachRecord(element: Element, readRecord: (index: number) => void): void {
    const { text, view } = this;
    for (let i = 0; i < element.count && element.properties.length > 0; i++) {
      if (!view && !text.seekWord()) throw this.cutShort(element);
      readRecord(i);
      if (!view && text.hasWord()) throw text.expected(`the end of the "${element.name}" record`);
    }
  }

  value(type: ScalarType): number {
    const { text, view } = this;
    if (!view) text.hasWord();
    this.valueStart = text.at;
    if (!view) return text.number();
    text.at += type.bytes;
    if (text.at > text.bytes.length) throw new InputError(`${text.path} is cut short`);
    return type.read(view, this.valueStart, this.littleEndian);
  }

  /** How many values the property has in this record. */
  length({ lengthType }: Property): number {
    const length = lengthType ? this.value(lengthType) : 1;
    if (length < 0 || !Number.isInteger(length)) throw this.error(`a list cannot have ${length} items`);
    return length;
  }

  /** A text record may stop before a list that nothing reads: Blender has declared such lists for point clouds. */
  skip(property: Property): void {
    if (property.lengthType && !this.view && !this.text.hasWord()) return;
    for (let left = this.length(property); left > 0; left--) this.value(property.type);
  }

  /** An error about the value read last. */
  error(message: string): InputError {
    const { text, view, valueStart } = this;
    if (view) return new InputError(`${text.path}, byte ${valueStart}: ${message}`);
    return new InputError(message, { at: text.span(valueStart) });
  }

  private cutShort({ name, count, at }: Element): InputError {
    return new InputError(`the file ends before its ${count} "${name}" records do`, { at: this.text.span(at) });
  }
}
