import { ANY_DESKTOP, type Needs } from "./language.ts";
import { RAY_STAGES, WORKGROUP_STAGES } from "./stages.ts";

/** A keyword that can stand before a type. */
export interface QualifierWord {
  /** A declaration takes one word of each group, but any number of "memory" and "other". */
  readonly group: "storage" | "interpolation" | "auxiliary" | "precision" | "memory" | "other";
  /** Without these it is an ordinary name. */
  readonly needs: Needs;
  readonly stages: string;
  /** The one spelling that the rest of the compiler knows. */
  readonly word: string;
}

const qualifiers = new Map<string, QualifierWord>();

function add(group: QualifierWord["group"], words: string, needs = "", stages = ""): void {
  for (const word of words.split(" "))
    qualifiers.set(word, { group, needs, stages, word: word.replace(/(EXT|NV)$/, "") });
}

add("storage", "const in out inout uniform attribute varying");
add("storage", "buffer", "430 es310 ARB_shader_storage_buffer_object");
add("storage", "shared", "", WORKGROUP_STAGES);
add("storage", "taskPayloadSharedEXT", "EXT_mesh_shader", "task mesh");
for (const vendor of ["EXT", "NV"]) {
  const rays = `${vendor}_ray_tracing`;
  add("storage", `rayPayload${vendor}`, rays, "rgen rchit rmiss");
  add("storage", `rayPayloadIn${vendor}`, rays, "rahit rchit rmiss");
  add("storage", `hitAttribute${vendor}`, rays, "rint rahit rchit");
  add("storage", `callableData${vendor}`, rays, "rgen rchit rmiss rcall");
  add("storage", `callableDataIn${vendor}`, rays, "rcall");
  add("other", `perprimitive${vendor}`, `${vendor}_mesh_shader`, "mesh frag");
  add("interpolation", `pervertex${vendor}`, `${vendor}_fragment_shader_barycentric`, "frag");
}
add("other", "taskNV", "NV_mesh_shader", "task mesh");
add("other", "perviewNV", "NV_mesh_shader", "mesh");
add("interpolation", "smooth flat");
add("interpolation", "noperspective", `${ANY_DESKTOP} NV_shader_noperspective_interpolation`);
add("auxiliary", "centroid");
add("auxiliary", "sample", "400 es320 ARB_gpu_shader5 OES_shader_multisample_interpolation");
add("auxiliary", "patch", "400 es320 ARB_tessellation_shader EXT_tessellation_shader", "tesc tese");
add("precision", "lowp mediump highp");
add("memory", "coherent volatile restrict readonly writeonly", "420 es310 ARB_shader_image_load_store");
add("memory", "devicecoherent queuefamilycoherent workgroupcoherent", "KHR_memory_scope_semantics");
add("memory", "subgroupcoherent nonprivate", "KHR_memory_scope_semantics");
add("memory", "shadercallcoherent", "EXT_ray_tracing", RAY_STAGES);
add("memory", "nontemporal", "EXT_nontemporal_keyword");
add("other", "invariant");
add("other", "precise", "400 es320 ARB_gpu_shader5 EXT_gpu_shader5");
add("other", "nonuniformEXT", "EXT_nonuniform_qualifier");

export const QUALIFIER_WORDS: ReadonlyMap<string, QualifierWord> = qualifiers;

/** The statements of one word that leave the shader, and the instruction of each. */
export const EXITS: ReadonlyMap<string, { needs: Needs; stages: string; instruction: string }> = new Map([
  ["discard", { needs: "", stages: "frag", instruction: "Kill" }],
  ["demote", { needs: "EXT_demote_to_helper_invocation", stages: "frag", instruction: "DemoteToHelperInvocation" }],
  ["terminateInvocation", { needs: "EXT_terminate_invocation", stages: "frag", instruction: "TerminateInvocation" }],
  ["ignoreIntersectionEXT", { needs: "EXT_ray_tracing", stages: "rahit", instruction: "IgnoreIntersectionKHR" }],
  ["terminateRayEXT", { needs: "EXT_ray_tracing", stages: "rahit", instruction: "TerminateRayKHR" }],
]);

export const GRAMMAR_WORDS: ReadonlySet<string> = new Set(
  "break continue do for while switch case default if else return discard struct layout precision true false".split(
    " ",
  ),
);

export const RESERVED_WORDS: ReadonlySet<string> = new Set(
  `common partition active asm class union enum typedef template this resource goto inline noinline public static extern
   external interface long short half fixed unsigned input output hvec2 hvec3 hvec4 fvec2 fvec3 fvec4 filter sizeof cast
   namespace using sampler3DRect superp subroutine atomic_uint`.split(/\s+/),
);
