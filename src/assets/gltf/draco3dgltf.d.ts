/** The package has no types of its own, and its decoder is only handed on. */
declare module "draco3dgltf" {
  const draco: { createDecoderModule(): Promise<unknown> };
  export default draco;
}
