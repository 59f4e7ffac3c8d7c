import { locationCount } from "../language/layout.ts";
import { noteAt } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import type { Variable } from "../language/tree.ts";
import { innermost, nameOf, numeric, type Qualifiers, type Struct, type Type } from "../language/types.ts";
import type { Context } from "./context.ts";
import { wordOfGroup } from "./qualifiers.ts";
import { isArrayed } from "./stage-arrays.ts";

const MAX_DRAW_BUFFERS = 32;
const WHOLE_LOCATION = 0b1111;

/** Checks the locations of an input, an output or a payload against each other and against those that are taken. */
export function claimLocations(context: Context, variable: Variable): void {
  const { storage, qualifiers, at, name } = variable;
  const whole = variable.type;
  const type = whole.kind === "array" && isArrayed(context, storage, qualifiers) ? whole.element : whole;
  const inner = innermost(type);
  const location = qualifiers.get("location");
  if (location && (storage === "in" || storage === "out")) {
    const isOuter = context.language.isIn(storage === "in" ? "vert" : "frag");
    const needs = `${isOuter ? "330 ARB_explicit_attrib_location" : "410"} es310 ARB_separate_shader_objects`;
    context.language.require(needs, location.at, `a location on an ${storage}put`);
  }
  if (storage !== "in" && storage !== "out") {
    const space = `${storage.replace(/In$/, "")} ${location?.value}`;
    if (location) context.claimUnique(space, location.at, `location ${location.value} is already taken`);
  } else if (inner.kind === "struct" && inner.members.some((member) => member.qualifiers.has("location"))) {
    if (type !== inner) context.report.error(at, "the members of an array of blocks cannot have locations");
    claimMembers(context, variable, inner);
  } else if (type.kind === "numeric" && type.columns === 1 && locationCount(type) === 2 && location) {
    // A wide vector takes all of one location, and what it needs of the next.
    if (qualifiers.has("component")) componentsOf(context, type, qualifiers);
    for (const [i, rows] of [2, type.rows - 2].entries()) {
      const shifted = new Map([...qualifiers, ["location", { ...location, value: location.value + i }]]);
      claim(context, storage, numeric(type.scalar, rows), shifted, at);
    }
  } else if (location) claim(context, storage, type, qualifiers, at);
  else {
    const help = "Vulkan matches stages by number, not by name: put `layout(location = 0)` before it";
    context.report.error(at, `the ${storage}put "${name || inner.name}" needs a location`, { help });
  }
}

/** Gives every member a location, and takes that of the block away, as SPIR-V wants it. */
function claimMembers(context: Context, { storage, qualifiers }: Variable, block: Struct): void {
  let next = qualifiers.get("location")?.value;
  const isPlaced = next !== undefined;
  qualifiers.delete("location");
  for (const member of block.members) {
    const { at, type } = member;
    const given = member.qualifiers.get("location");
    if (!given && !isPlaced) {
      context.report.error(at, `"${at.text}" needs a location, since other members have one and the block has none`);
      continue;
    }
    const location = given ?? { at, value: next ?? 0 };
    member.qualifiers.set("location", location);
    claim(context, storage, type, new Map([...qualifiers, ...member.qualifiers]), at);
    next = location.value + locationCount(type);
  }
}

function claim(context: Context, storage: string, type: Type, qualifiers: Qualifiers, at: Token): void {
  const { language, report, claims } = context;
  const first = qualifiers.get("location")?.value ?? 0;
  const last = first + locationCount(type) - 1;
  if (storage === "out" && language.stage === "fragment" && first >= MAX_DRAW_BUFFERS) {
    report.error(at, `a fragment output needs a location below ${MAX_DRAW_BUFFERS}`);
  }
  const inner = innermost(type);
  const components = componentsOf(context, inner, qualifiers);
  const words = ["interpolation", "auxiliary"].map(
    (group) => wordOfGroup(qualifiers, group)?.text.replace("smooth", "") ?? "",
  );
  const flavor = `${inner.kind === "numeric" ? inner.scalar.name.replace(/^u/, "") : ""} ${words}`;
  const space = `${storage} ${qualifiers.get("index")?.value ?? 0}`;
  const taken = claims.get(space) ?? [];
  claims.set(space, taken);
  const sharers = taken.filter((other) => other.first <= last && first <= other.last);
  const rival = sharers.find((other) => other.components & components || other.flavor !== flavor);
  if (!rival) {
    if (!Number.isNaN(first)) taken.push({ at, first, last, components, flavor });
    return;
  }
  const shared = Math.max(first, rival.first);
  const span = rival.last > rival.first ? `locations ${rival.first} to ${rival.last}` : "it";
  const note = noteAt(rival.at, `"${rival.at.text}" has ${span}`);
  if (rival.components & components) report.pedantic(at, `location ${shared} is already taken`, note);
  else report.pedantic(at, `all that share location ${shared} need the same scalar type and interpolation`, note);
}

/** A bit for each component that a value takes of its locations. */
function componentsOf({ report }: Context, type: Type, qualifiers: Qualifiers): number {
  const component = qualifiers.get("component");
  if (type.kind !== "numeric" || type.columns > 1) {
    if (component) report.error(component.at, `${nameOf(type)} cannot have a component`);
    return WHOLE_LOCATION;
  }
  const width = type.scalar.bits === 64 ? 2 : 1;
  const first = component?.value ?? 0;
  if (component && first + width * type.rows > 4) {
    report.error(component.at, `${type.name} does not fit in a location from component ${first} on`);
  } else if (component && first % width) report.error(component.at, `${type.name} needs an even component`);
  return (((1 << (width * type.rows)) - 1) << first) & WHOLE_LOCATION;
}
