import type { FunctionGroup } from "./function-group.ts";

/** The rows leave out `rayQueryGet` and `EXT` from each name. They give its result, and whether it takes `committed`. */
const rayQueryGetters = (rows: string) =>
  rows.replace(
    /^(\S+) +(\S+) *(\S*)/gm,
    (_, name, result, committed) =>
      `rayQueryGet${name}EXT ${result}(&rayQueryEXT${committed && ",!bool:committed"}) - RayQueryGet${name}KHR`,
  );

const TRACE = "uint,uint,uint,uint,uint,vec3,float,vec3,float";

export const rayGroups = (): FunctionGroup[] => [
  ...["EXT", "NV"].flatMap((vendor) => {
    const [needs, isOld] = [`${vendor}_ray_tracing`, vendor === "NV"];
    const trace = `void(accelerationStructureEXT,${TRACE},!int:rayPayload)`;
    const call = `executeCallable${vendor}  void(uint,!int:callableData)  -  ${isOld ? "*" : "ExecuteCallableKHR"}`;
    return [
      {
        needs,
        stages: "rgen rchit rmiss",
        rows: isOld ? `traceNV ${trace} - *` : `traceRayEXT ${trace} - TraceRayKHR`,
      },
      { needs, stages: "rgen rchit rmiss rcall", rows: call },
      { needs, stages: "rint", rows: `reportIntersection${vendor}  bool(float,uint)  -  ReportIntersectionKHR` },
    ];
  }),
  { needs: "NV_ray_tracing", stages: "rahit", rows: "ignoreIntersectionNV,terminateRayNV  void()  -  *" },
  {
    needs: "EXT_ray_query",
    rows: `
rayQueryInitializeEXT  void(&rayQueryEXT,accelerationStructureEXT,uint,uint,vec3,float,vec3,float)  -  RayQueryInitializeKHR
rayQueryProceedEXT               bool(&rayQueryEXT)        -  RayQueryProceedKHR
rayQueryTerminateEXT             void(&rayQueryEXT)        -  RayQueryTerminateKHR
rayQueryGenerateIntersectionEXT  void(&rayQueryEXT,float)  -  RayQueryGenerateIntersectionKHR
rayQueryConfirmIntersectionEXT   void(&rayQueryEXT)        -  RayQueryConfirmIntersectionKHR
${rayQueryGetters(`
RayTMin                                             float
RayFlags                                            uint
WorldRayOrigin                                      vec3
WorldRayDirection                                   vec3
IntersectionCandidateAABBOpaque                     bool
IntersectionType                                    uint    committed
IntersectionT                                       float   committed
IntersectionInstanceCustomIndex                     int     committed
IntersectionInstanceId                              int     committed
IntersectionInstanceShaderBindingTableRecordOffset  uint    committed
IntersectionGeometryIndex                           int     committed
IntersectionPrimitiveIndex                          int     committed
IntersectionBarycentrics                            vec2    committed
IntersectionFrontFace                               bool    committed
IntersectionObjectRayOrigin                         vec3    committed
IntersectionObjectRayDirection                      vec3    committed
IntersectionObjectToWorld                           mat4x3  committed
IntersectionWorldToObject                           mat4x3  committed`)}`,
  },
];
