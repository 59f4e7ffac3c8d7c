import { WORKGROUP_STAGES } from "../language/stages.ts";
import {
  ALL_MEMORY,
  BUFFERS,
  DEVICE,
  type FunctionGroup,
  IMAGE_MEMORY,
  INVOCATION,
  SHARED,
  SUBGROUP,
  WORKGROUP,
} from "./function-group.ts";
import { rayGroups } from "./ray-functions.ts";
import { subgroupGroups } from "./subgroup-functions.ts";

export const GPU_SHADER_5 = "400 es310 ARB_gpu_shader5";
export const IMAGES = "420 es310 ARB_shader_image_load_store";
const EXPLICIT = "EXT_shader_explicit_arithmetic_types";
const LONGS = `${EXPLICIT}_int64 ARB_gpu_shader_int64`;

const CORE = `
radians,degrees,sin,cos,tan,asin,acos,atan,sinh,cosh,tanh,asinh,acosh,atanh,exp,log,exp2,log2  T(T)  fh  *
atan              T(T,T)                 fh     Atan2
pow               T(T,T)                 fh     *
sqrt,floor,trunc,round,roundEven,ceil,fract,normalize  T(T)  fhd  *
inversesqrt       T(T)                   fhd    InverseSqrt
abs               T(T)                   fhdi   FAbs/SAbs
sign              T(T)                   fhdi   FSign/SSign
mod               T(T,T)|V(V,s)          fhd    FMod
modf              T(T,>T)                fhd    ModfStruct
min               T(T,T)|V(V,s)          fhdiu  FMin/SMin/UMin
max               T(T,T)|V(V,s)          fhdiu  FMax/SMax/UMax
clamp             T(T,T,T)|V(V,s,s)      fhdiu  FClamp/SClamp/UClamp
mix               T(T,T,T)|V(V,V,s)      fhd    FMix
mix               T(T,T,bool*)           fhd    Select $2 $1 $0
step              T(T,T)|V(s,V)          fhd    *
smoothstep        T(T,T,T)|V(s,s,V)      fhd    SmoothStep
isnan             bool*(T)               fhd    IsNan
isinf             bool*(T)               fhd    IsInf
length            t(T)                   fhd    *
distance          t(T,T)                 fhd    *
dot               t(V,V)                 fhd    *
dot               t(t,t)                 fhd    FMul
cross             T3(T3,T3)              fhd    *
faceforward       T(T,T,T)               fhd    FaceForward
reflect           T(T,T)                 fhd    *
refract           T(T,T,t)               fhd    *
matrixCompMult    M(M,M)                 fhd    eachColumn
outerProduct      M(C,R)                 fhd    *
transpose         W(M)                   fhd    *
inverse           Q(Q)                   fhd    MatrixInverse
determinant       t(Q)                   fhd    *
lessThan          bool*(V,V)             fhdiu  FOrdLessThan/SLessThan/ULessThan
lessThanEqual     bool*(V,V)             fhdiu  FOrdLessThanEqual/SLessThanEqual/ULessThanEqual
greaterThan       bool*(V,V)             fhdiu  FOrdGreaterThan/SGreaterThan/UGreaterThan
greaterThanEqual  bool*(V,V)             fhdiu  FOrdGreaterThanEqual/SGreaterThanEqual/UGreaterThanEqual
equal             bool*(V,V)             fhdiub FOrdEqual/IEqual/IEqual/LogicalEqual
notEqual          bool*(V,V)             fhdiub FUnordNotEqual/INotEqual/INotEqual/LogicalNotEqual
any,all           bool(V)                b      *
not               V(V)                   b      LogicalNot`;

const atomics = (names: string, scalars: string) => `
${names.replace(/\w+/g, "atomic$&")}  t(&t,t:data)|t(&t,t:data,int:scope,int:storage,int:semantics)  ${scalars}  atomic`;

const integerDots = (first: string, second: string, instruction: string) => {
  const result = instruction === "UDot" ? "uint" : "int";
  const packed = `${first},${second}`;
  // The instruction takes the signed one first.
  const order = first === "uint" && second === "int" ? "$1 $0" : "$0 $1";
  const rows = [8, 16, 32, 64].map((bits) => {
    const [a, b] = [first, second].map((family) => (bits === 32 ? `${family}+` : `${family}${bits}_t+`));
    const sum = bits === 64 ? `${result}64_t` : result;
    return `
dotEXT  ${sum}(${a},${b})  -  ${instruction} ${order}
dotAccSatEXT  ${sum}(${a},${b},${sum})  -  ${instruction}AccSat ${order} $2`;
  });
  return `${rows.join("")}
dotPacked4x8EXT  ${result}(${packed})  -  ${instruction} ${order} =0
dotPacked4x8AccSatEXT  ${result}(${packed},${result})  -  ${instruction}AccSat ${order} $2 =0`;
};

/** All but the functions of images, whose signatures follow from the image's type. */
export const functionGroups = (): readonly FunctionGroup[] => [
  { rows: CORE },
  { needs: "450 es310 EXT_shader_integer_mix", rows: "mix  T(T,T,bool*)  iub  Select $2 $1 $0" },
  { needs: "400 es320 ARB_gpu_shader5 EXT_gpu_shader5 ARB_gpu_shader_fp64", rows: "fma  T(T,T,T)  fhd  *" },
  {
    needs: "330 es310 ARB_shader_bit_encoding ARB_gpu_shader5",
    rows: `
floatBitsToInt   int*(T)   f  Bitcast
floatBitsToUint  uint*(T)  f  Bitcast
intBitsToFloat   T(int*)   f  Bitcast
uintBitsToFloat  T(uint*)  f  Bitcast`,
  },
  {
    needs: `${GPU_SHADER_5} ARB_shading_language_packing`,
    rows: `
packUnorm2x16,packSnorm2x16,packHalf2x16        uint(vec2)  -  *
packUnorm4x8,packSnorm4x8                       uint(vec4)  -  *
unpackUnorm2x16,unpackSnorm2x16,unpackHalf2x16  vec2(uint)  -  *
unpackUnorm4x8,unpackSnorm4x8                   vec4(uint)  -  *`,
  },
  {
    needs: GPU_SHADER_5,
    rows: `
frexp            T(T,>int*)       fhd  FrexpStruct
ldexp            T(T,int*)        fhd  *
uaddCarry        T(T,T,>T)        U    IAddCarry
usubBorrow       T(T,T,>T)        U    ISubBorrow
umulExtended     void(T,T,>T,>T)  U    UMulExtended
imulExtended     void(T,T,>T,>T)  I    SMulExtended
bitfieldExtract  T(T,int,int)     IU   /BitFieldSExtract/BitFieldUExtract
bitfieldInsert   T(T,T,int,int)   IU   BitFieldInsert
bitfieldReverse  T(T)             IU   BitReverse
bitCount         int*(T)          IU   *
findLSB          int*(T)          IU   FindILsb
findMSB          int*(T)          IU   /FindSMsb/FindUMsb`,
  },
  { needs: `${EXPLICIT}_int16`, rows: "frexp  T(T,>int16_t*)  h  FrexpStruct\nldexp  T(T,int16_t*)  h  *" },
  {
    needs: "400 ARB_gpu_shader_fp64",
    rows: `
packDouble2x32    double(uvec2)  -  *
unpackDouble2x32  uvec2(double)  -  *`,
  },
  {
    needs: LONGS,
    rows: `
doubleBitsToInt64   int64_t*(T)      d  Bitcast
doubleBitsToUint64  uint64_t*(T)     d  Bitcast
int64BitsToDouble   T(int64_t*)      d  Bitcast
uint64BitsToDouble  T(uint64_t*)     d  Bitcast
packInt2x32         int64_t(ivec2)   -  Bitcast
packUint2x32        uint64_t(uvec2)  -  Bitcast
unpackInt2x32       ivec2(int64_t)   -  Bitcast
unpackUint2x32      uvec2(uint64_t)  -  Bitcast`,
  },
  {
    needs: `${EXPLICIT}_float16`,
    rows: `
packFloat2x16                         uint(f16vec2)  -  Bitcast
unpackFloat2x16                       f16vec2(uint)  -  Bitcast
float16BitsToInt16,halfBitsToInt16    int16_t*(T)    h  Bitcast
float16BitsToUint16,halfBitsToUint16  uint16_t*(T)   h  Bitcast
int16BitsToFloat16,int16BitsToHalf    T(int16_t*)    h  Bitcast
uint16BitsToFloat16,uint16BitsToHalf  T(uint16_t*)   h  Bitcast`,
  },
  {
    needs: `${EXPLICIT}_int16`,
    rows: `
packInt2x16     int(i16vec2)       -  Bitcast
packUint2x16    uint(u16vec2)      -  Bitcast
packInt4x16     int64_t(i16vec4)   -  Bitcast
packUint4x16    uint64_t(u16vec4)  -  Bitcast
unpackInt2x16   i16vec2(int)       -  Bitcast
unpackUint2x16  u16vec2(uint)      -  Bitcast
unpackInt4x16   i16vec4(int64_t)   -  Bitcast
unpackUint4x16  u16vec4(uint64_t)  -  Bitcast`,
  },
  {
    needs: ["int8", "int16", "int32", "int64"].map((type) => `${EXPLICIT}_${type}`).join(" "),
    rows: `
pack16    int16_t(i8vec2)|uint16_t(u8vec2)                                   -  Bitcast
pack32    int(i8vec4)|uint(u8vec4)|int(i16vec2)|uint(u16vec2)                -  Bitcast
pack64    int64_t(i16vec4)|uint64_t(u16vec4)|int64_t(ivec2)|uint64_t(uvec2)  -  Bitcast
unpack8   i8vec2(int16_t)|u8vec2(uint16_t)|i8vec4(int)|u8vec4(uint)          -  Bitcast
unpack16  i16vec2(int)|u16vec2(uint)|i16vec4(int64_t)|u16vec4(uint64_t)      -  Bitcast
unpack32  ivec2(int64_t)|uvec2(uint64_t)                                     -  Bitcast`,
  },
  {
    needs: "EXT_integer_dot_product",
    capability: "DotProduct",
    rows:
      integerDots("uint", "uint", "UDot") +
      integerDots("int", "int", "SDot") +
      integerDots("int", "uint", "SUDot") +
      integerDots("uint", "int", "SUDot"),
  },
  {
    needs: "EXT_expect_assume",
    capability: "ExpectAssumeKHR",
    rows: `
assumeEXT  void(bool)  -    AssumeTrueKHR
expectEXT  T(T,T)      iub  ExpectKHR`,
  },
  { needs: "AMD_shader_trinary_minmax", rows: "min3,max3,mid3  T(T,T,T)  fhiu  ofThree" },
  {
    needs: "ARB_sparse_texture2",
    capability: "SparseResidency",
    rows: "sparseTexelsResidentARB  bool(int)  -  ImageSparseTexelsResident",
  },
  { needs: "EXT_debug_printf", rows: "debugPrintfEXT  void()  -  print" },

  {
    stages: "frag comp task mesh",
    rows: `
dFdx    T(T)  fh  DPdx
dFdy    T(T)  fh  DPdy
fwidth  T(T)  fh  *`,
  },
  {
    needs: "450 ARB_derivative_control NV_compute_shader_derivatives KHR_compute_shader_derivatives",
    stages: "frag comp task mesh",
    capability: "DerivativeControl",
    rows: `
dFdxFine                 T(T)  fh  DPdxFine
dFdyFine                 T(T)  fh  DPdyFine
dFdxCoarse               T(T)  fh  DPdxCoarse
dFdyCoarse               T(T)  fh  DPdyCoarse
fwidthFine,fwidthCoarse  T(T)  fh  *`,
  },
  {
    needs: "400 es320 ARB_gpu_shader5 OES_shader_multisample_interpolation",
    stages: "frag",
    capability: "InterpolationFunction",
    rows: `
interpolateAtCentroid  T(&T)       f   *
interpolateAtSample    T(&T,int)   f   *
interpolateAtOffset    T(&T,vec2)  f   *`,
  },
  {
    needs: "EXT_demote_to_helper_invocation",
    stages: "frag",
    capability: "DemoteToHelperInvocation",
    rows: "helperInvocationEXT  bool()  -  IsHelperInvocationEXT",
  },
  {
    needs: "ARB_fragment_shader_interlock",
    stages: "frag",
    rows: `
beginInvocationInterlockARB  void()  -  BeginInvocationInterlockEXT
endInvocationInterlockARB    void()  -  EndInvocationInterlockEXT`,
  },
  { stages: "geom", rows: "EmitVertex,EndPrimitive  void()  -  *" },
  {
    needs: "400 ARB_gpu_shader5",
    stages: "geom",
    capability: "GeometryStreams",
    rows: "EmitStreamVertex,EndStreamPrimitive  void(!int)  -  *",
  },

  { stages: "tesc", rows: `barrier  void()  -  ControlBarrier ${WORKGROUP} ${INVOCATION} #0` },
  {
    stages: WORKGROUP_STAGES,
    rows: `
barrier              void()  -  ControlBarrier ${WORKGROUP} ${WORKGROUP} ${SHARED}
memoryBarrierShared  void()  -  MemoryBarrier ${DEVICE} ${SHARED}
groupMemoryBarrier   void()  -  MemoryBarrier ${WORKGROUP} ${ALL_MEMORY}`,
  },
  {
    rows: `
memoryBarrier        void()  -  MemoryBarrier ${DEVICE} ${ALL_MEMORY}
memoryBarrierBuffer  void()  -  MemoryBarrier ${DEVICE} ${BUFFERS}
memoryBarrierImage   void()  -  MemoryBarrier ${DEVICE} ${IMAGE_MEMORY}`,
  },
  {
    needs: "KHR_memory_scope_semantics",
    rows: `
controlBarrier  void(!int,!int:scope,!int:storage,!int:semantics)  -  barrier
memoryBarrier   void(!int:scope,!int:storage,!int:semantics)       -  barrier
atomicLoad      t(&t,int:scope,int:storage,int:semantics)            IULfhd  atomic
atomicStore     void(&t,t:data,int:scope,int:storage,int:semantics)  IULfhd  atomic`,
  },
  {
    needs: "430 es310 ARB_shader_storage_buffer_object ARB_compute_shader",
    rows: `${atomics("Add,Min,Max,Exchange", "IULfhd")}${atomics("And,Or,Xor", "IUL")}
atomicCompSwap  t(&t,t:compare,t:data)  IUL  atomic
atomicCompSwap  t(&t,t:compare,t:data,int:scope,int:storage,int:semantics,int:storageIfUnequal,int:semanticsIfUnequal)  IUL  atomic`,
  },

  ...subgroupGroups(),
  ...[
    ["clock", "ARB", "ARB_shader_clock", SUBGROUP],
    ["clockRealtime", "EXT", "EXT_shader_realtime_clock", DEVICE],
  ].map(([name, vendor, needs, scope]) => ({
    needs,
    capability: "ShaderClockKHR",
    rows: `
${name}${vendor}      uint64_t()  -  ReadClockKHR ${scope}
${name}2x32${vendor}  uvec2()     -  ReadClockKHR ${scope}`,
  })),

  { needs: "EXT_mesh_shader", stages: "task", rows: "EmitMeshTasksEXT  void(uint,uint,uint)  -  emitTasks" },
  { needs: "EXT_mesh_shader", stages: "mesh", rows: "SetMeshOutputsEXT  void(uint,uint)  -  *" },
  { needs: "NV_mesh_shader", stages: "mesh", rows: "writePackedPrimitiveIndices4x8NV  void(uint,uint)  -  *" },

  ...rayGroups(),
];
