/** The stages of upng-js 2.1.0 that we call. The package has no types of its own. */
declare module "upng-js" {
  export interface Frame {
    rect: { x: number; y: number; width: number; height: number };
    /** The rows, not yet filtered. */
    img: Uint8Array;
    /** Bytes in a row, and in a pixel. */
    bpl: number;
    bpp: number;
    blend: number;
    dispose: number;
  }

  const UPNG: {
    encode: {
      (frames: ArrayBuffer[], width: number, height: number, colors: number): ArrayBuffer;
      /** Chooses the colour type and the palette of RGBA frames, and crops each to what has changed. */
      compress(
        frames: ArrayBufferLike[],
        width: number,
        height: number,
        colors: number,
        forGif: boolean,
        forbidPalette: boolean,
      ): { ctype: number; depth: number; plte: number[]; frames: Frame[] };
      _filterLine(
        to: Uint8Array,
        rows: Uint8Array,
        y: number,
        rowBytes: number,
        pixelBytes: number,
        type: number,
      ): void;
    };
  };
  export default UPNG;
}
