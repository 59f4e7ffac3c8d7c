/** Rows from the top, tightly packed, with straight alpha. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Grey, grey and alpha, RGB or RGBA. */
  readonly channels: 1 | 2 | 3 | 4;
  readonly data: Uint8Array | Uint16Array;
}

/** Throws if the data does not fit the size: a fault of the caller's, not of a user's. */
export function assertPicture({ width, height, channels, data }: Picture): void {
  if (
    [width, height].every((side) => Number.isInteger(side) && side > 0) &&
    data.length === width * height * channels
  ) {
    return;
  }
  throw new RangeError(`${data.length} samples do not make a ${width}×${height} picture of ${channels} channels`);
}

/** A picture that shares no memory with the original. */
export function copyPicture(picture: Picture): Picture {
  const { data } = picture;
  return { ...picture, data: data instanceof Uint16Array ? new Uint16Array(data) : new Uint8Array(data) };
}

/** For RGBA of 8 bits, from formats whose writers leave an unused alpha at 0. It changes the picture. */
export function opaqueIfInvisible(picture: Picture): Picture {
  const { data } = picture;
  for (let i = 3; i < data.length; i += 4) if (data[i] !== 0) return picture;
  for (let i = 3; i < data.length; i += 4) data[i] = 255;
  return picture;
}
