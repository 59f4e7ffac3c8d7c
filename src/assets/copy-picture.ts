import type { Picture } from "./picture.ts";

/** A picture that shares no memory with the original. */
export function copyPicture(picture: Picture): Picture {
  const { data } = picture;
  return { ...picture, data: data instanceof Uint16Array ? new Uint16Array(data) : new Uint8Array(data) };
}
