import type { Picture } from "../assets/picture.ts";

/** A picture that shares no memory with the device. */
export function copyPicture(picture: Picture): Picture {
  const { data } = picture;
  return { ...picture, data: data instanceof Uint16Array ? new Uint16Array(data) : new Uint8Array(data) };
}
