// A captured frame, as the inspector makes it and the page's script reads it. It is no public format.

import type { FunnelRow } from "../funnel.ts";

/** A frame as plain data, and the deflated patches that its surfaces point into. */
export interface Capture {
  readonly frame: CapturedFrame;
  readonly patches: Uint8Array;
  /** What was left out to bound the size, in sentences. */
  readonly omissions: readonly string[];
}

export interface CapturedFrame {
  /** The command that starts an inspection of the scene. */
  readonly inspect: string;
  readonly events: readonly FrameEvent[];
  /** The event that the page opens at. */
  readonly start: number;
  readonly surfaces: readonly SurfaceHistory[];
  /** Each name and value of the events' state, once. */
  readonly texts: readonly string[];
}

/** A command that draws, clears, computes or copies. */
export interface FrameEvent {
  /** The events after a `pass` are inside it, up to the next that is not `isInPass`. */
  readonly kind: "pass" | "draw" | "other";
  readonly isInPass: boolean;
  readonly command: string;
  /** As `inspect` counts draws. */
  readonly draw?: number;
  /** The pipeline, or the images of a pass. */
  readonly subject: string;
  readonly arguments: string;
  /** The debug labels round it, outermost first. */
  readonly labels: readonly string[];
  /** Such as `scene.yaml:12 (i = 3)`, and the text of that line. */
  readonly place: string;
  readonly source: string;
  /** A name and a value in turn, as numbers of `texts`. */
  readonly state?: readonly number[];
  readonly funnel?: readonly FunnelRow[];
  /** Whether no sample of it passed the tests. */
  readonly isBlank?: boolean;
  /** Whether it uses images, but has no stop. */
  readonly isUnpictured?: boolean;
  /** The event after which its pictures were taken: itself, or a later one of its pass. Absent if there is none. */
  readonly stop?: number;
  /** Only on an event that is its own stop. */
  readonly views?: readonly View[];
  /** With `views`: how many commands have run since the last pictures, itself among them. */
  readonly span?: number;
}

/** An image as a command uses it. */
export interface View {
  readonly kind: "attachment" | "bound" | "overdraw" | "cost";
  /** Such as `color 0` or `set 0 binding 1`. */
  readonly role: string;
  readonly name: string;
  /** The number of a surface for each layer. */
  readonly surfaces: readonly number[];
}

/** One layer of one level of one aspect of an image, through the frame. It starts as zeros. */
export interface SurfaceHistory {
  readonly format: string;
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly layer: number;
  /** Only the pixels whose column and row are multiples of this are kept. */
  readonly stride: number;
  /** Where its packed patches lie, deflated as one stream. */
  readonly offset: number;
  readonly bytes: number;
  /** In the order of their events. */
  readonly patches: readonly PatchEntry[];
}

/** The stop at which a patch was found, and its size when packed. */
export interface PatchEntry {
  readonly event: number;
  /** Whether the image held this before the event, instead of getting it from there. */
  readonly isFound?: boolean;
  readonly bytes: number;
}

/** The columns and the rows that are kept. */
export const keptExtent = ({ width, height, stride }: Pick<SurfaceHistory, "width" | "height" | "stride">) =>
  [Math.ceil(width / stride), Math.ceil(height / stride)] as const;
