// The rules that join a shader's instructions with the images and samplers that are bound for them.
import type { DescriptorSlot, DescriptorUse, ImageUse, Shader } from "../../shader/shader.ts";
import { type Format, shaderType } from "../../vulkan/formats.ts";
import type { SamplerState } from "../../vulkan/state.ts";
import type { Descriptor, DescriptorBinding, ImageView } from "../resources.ts";
import { viewFormat } from "../subresources.ts";
import type { Recorder } from "./recorder.ts";
import { describeSlot, samplerMismatches } from "./resolve-descriptor.ts";

/** The descriptors that one operand of an instruction may be. */
interface Operand {
  readonly slot: DescriptorSlot;
  readonly binding: DescriptorBinding;
  readonly candidates: readonly Descriptor[];
}

const UNDEFINED = [{ message: "Vulkan leaves the result undefined, so a driver may give another" }];

const formatOf = ({ view, format }: Descriptor): Format | undefined => (view ? viewFormat(view) : format);

/** The first of some things, if all are wrong. An element that is picked at run time may never be a wrong one. */
function allWrong<T>(things: readonly (T | undefined)[], isWrong: (thing: T) => boolean): T | undefined {
  const present = things.filter((thing) => thing !== undefined);
  return present.every(isWrong) ? present[0] : undefined;
}

function checkFormat(r: Recorder, { instruction, components = 4 }: ImageUse, { slot, candidates }: Operand): void {
  const { format: declared, wide = false, dimension } = slot.image ?? {};
  const [subject, isBuffer] = [describeSlot(slot), dimension === "buffer"];
  const formats = candidates.map(formatOf);

  // The declaration is of every element.
  const other = slot.type.startsWith("storage") && declared && formats.find((each) => each && each.name !== declared);
  if (other) {
    const rule = `Undefined-Value-StorageImage-FormatMismatch-${isBuffer ? "Buffer" : "Image"}View`;
    r.bent(rule, r.at, `${subject} is declared as ${declared}, but is given ${other.name}`, {
      notes: UNDEFINED,
      help: "make the shader's format qualifier and the format agree",
    });
  }
  const misfit = allWrong(formats, ({ channels }) => channels.some(({ bits }) => bits === 64) !== wide);
  if (misfit) {
    const rules = wide ? ["SampledType-04471", "SampledType-04473"] : ["SampledType-04470", "SampledType-04472"];
    r.bent(rules[Number(isBuffer)], r.at, `${subject} holds ${wide ? 64 : 32}-bit numbers, unlike ${misfit.name}`);
  }
  const wider = allWrong(formats, ({ channels }) => channels.length > components);
  if (wider) {
    const message = `${components} of the ${wider.channels.length} channels of ${wider.name} are written to ${subject}`;
    r.bent(isBuffer ? "OpImageWrite-04469" : "None-04115", r.at, message);
  }
  const color = instruction.includes("Dref") && allWrong(formats, ({ aspects }) => aspects[0] !== "depth");
  if (color) r.bent("None-06479", r.at, `${subject} is compared with a depth, but ${color.name} is no depth format`);
}

function checkComparison(r: Recorder, { instruction }: ImageUse, subject: string, samplers: Samplers): void {
  const compares = instruction.includes("Dref");
  if (!allWrong(samplers, ({ compareOp }) => (compareOp !== undefined) !== compares)) return;
  const [message, help] = compares
    ? ["does not compare, but the shader does, and so gets 0", "set compareEnable and compareOp in the sampler"]
    : ["compares, but the shader does not", "declare a shadow sampler, or take a sampler without compareEnable"];
  r.warn(r.at, `${subject} ${message}`, { notes: UNDEFINED, help });
}

function checkUnnormalized(r: Recorder, use: ImageUse, subject: string, { binding, candidates }: Operand): void {
  const isUnnormalized = ({ sampler }: Descriptor) => sampler?.unnormalizedCoordinates;
  if (!use.instruction.startsWith("ImageSample") || !candidates.every(isUnnormalized)) return;
  const report = binding.elements.every(isUnnormalized) ? "broke" : "bent";
  const problem = `${subject} has unnormalized coordinates, but the shader`;
  if (use.instruction !== "ImageSampleExplicitLod")
    r[report]("None-02703", r.at, `${problem} uses it in Op${use.instruction}`, {
      help: "sample with textureLod(…, 0)",
    });
  else if (use.offsets)
    r[report]("None-02704", r.at, `${problem} samples with an offset`, { help: "add the offset to the coordinates" });
}

type Samplers = readonly (SamplerState | undefined)[];

function checkPair(r: Recorder, subject: string, sampler: SamplerState, view: ImageView, isCombined: boolean): void {
  // Those of a combined descriptor are errors, whether it is sampled or not.
  for (const [rule, problem] of isCombined ? [] : samplerMismatches(sampler, view))
    r.bent(rule, r.at, `${subject} ${problem}`);
  const { borderColor, addressModes } = sampler;
  const format = viewFormat(view);
  // The default border stands for zeros of either kind.
  if (!addressModes.includes("clamp_to_border") || borderColor === "float_transparent_black") return;
  if (borderColor.startsWith("float") !== (shaderType(format) === "float"))
    r.warn(r.at, `${subject} has the border ${borderColor}, which does not suit ${format.name}`, { notes: UNDEFINED });
}

function checkUse(r: Recorder, use: ImageUse, image: Operand, sampler: Operand | undefined): void {
  checkFormat(r, use, image);
  if (!sampler) return;
  const isCombined = sampler.slot === image.slot;
  const subject = `the sampler ${isCombined ? "of " : ""}${describeSlot(sampler.slot)}`;
  const samplers = sampler.candidates.map((each) => each.sampler);
  checkComparison(r, use, subject, samplers);
  checkUnnormalized(r, use, subject, sampler);
  const [[{ view } = {}, ...otherViews], [state, ...otherStates]] = [image.candidates, samplers];
  if (view && state && otherViews.length + otherStates.length === 0) checkPair(r, subject, state, view, isCombined);
}

/** For each use, the bindings of its image and its sampler that it has been checked with. */
const checked = new WeakMap<ImageUse, WeakMap<DescriptorBinding, WeakSet<DescriptorBinding>>>();

function isFirstMeeting(use: ImageUse, image: DescriptorBinding, sampler: DescriptorBinding): boolean {
  const images = checked.get(use) ?? new WeakMap();
  const samplers = images.get(image) ?? new WeakSet();
  if (samplers.has(sampler)) return false;
  checked.set(use, images.set(image, samplers.add(sampler)));
  return true;
}

/** Checks each access of a shader to an image against what is bound. */
export function checkImageUses(
  r: Recorder,
  { reflection: { descriptors, imageUses } }: Shader,
  bindingOf: (slot: DescriptorSlot) => DescriptorBinding,
): void {
  const operand = ({ slot, element }: DescriptorUse): Operand => {
    const binding = bindingOf(descriptors[slot]);
    const candidates = element === undefined ? binding.elements : binding.elements.slice(element, element + 1);
    return { slot: descriptors[slot], binding, candidates };
  };
  for (const use of imageUses) {
    const [image, sampler] = [operand(use.image), use.sampler && operand(use.sampler)];
    if (isFirstMeeting(use, image.binding, (sampler ?? image).binding)) checkUse(r, use, image, sampler);
  }
}
