# OpenCV's run-time dispatch, for a build against an installed OpenCV. It writes the files that
# ocv_add_dispatched_file writes in-tree, so that both builds compile the same sources.

# The compiler is asked, since CMAKE_SYSTEM_PROCESSOR names the host under Visual Studio's
# -A ARM64 and under CMAKE_OSX_ARCHITECTURES.
include(CheckCXXSourceCompiles)
function(incidence_check_target condition result)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  check_cxx_source_compiles("#if ${condition}\nint main() {}\n#else\n#error\n#endif" ${result})
endfunction()
incidence_check_target("defined __x86_64__ || (defined _M_X64 && !defined _M_ARM64EC)"
  INCIDENCE_X86_64)
incidence_check_target("defined __aarch64__ || defined _M_ARM64" INCIDENCE_ARM64)

# Compiles each <source_dir>/**/NAME.simd.hpp once per instruction set, into <target>.
function(incidence_add_dispatched_files target source_dir)
  set(generated ${CMAKE_BINARY_DIR}/${target}_dispatch)
  set(modes "")
  set(baseline "")
  if(INCIDENCE_X86_64)
    set(baseline SSE SSE2)
    set(modes AVX512_SKX AVX2)
  elseif(INCIDENCE_ARM64)
    set(baseline NEON)
  endif()
  set(AVX2_features SSE3 SSSE3 SSE4_1 POPCNT SSE4_2 AVX FP16 FMA3 AVX2)
  set(AVX2_flags -mavx2 -mfma -mf16c -mpopcnt)
  set(AVX512_SKX_features ${AVX2_features} AVX_512F AVX512_COMMON AVX512_SKX)
  set(AVX512_SKX_flags ${AVX2_flags} -mavx512f -mavx512cd -mavx512vl -mavx512bw -mavx512dq)
  if(MSVC)
    set(AVX2_flags /arch:AVX2)
    set(AVX512_SKX_flags /arch:AVX512)
  elseif(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 warns about its own _mm512_undefined_* (GCC bug 105593).
    list(APPEND AVX512_SKX_flags -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()

  set(config "")
  foreach(feature IN LISTS baseline)
    string(APPEND config "#define CV_CPU_COMPILE_${feature} 1\n")
  endforeach()
  foreach(mode IN LISTS modes)
    string(APPEND config "#define CV_CPU_DISPATCH_COMPILE_${mode} 1\n")
  endforeach()
  file(CONFIGURE OUTPUT ${generated}/cv_cpu_config.h CONTENT "${config}")
  file(CONFIGURE OUTPUT ${generated}/cvconfig.h CONTENT "#define CV_ENABLE_INTRINSICS\n")

  file(GLOB_RECURSE kernels CONFIGURE_DEPENDS RELATIVE ${source_dir} ${source_dir}/*.simd.hpp)
  foreach(kernel IN LISTS kernels)
    string(REPLACE ".simd.hpp" "" name ${kernel})
    set(declarations "#define CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY\n")
    foreach(mode IN LISTS modes)
      string(TOLOWER ${mode} suffix)
      set(source ${generated}/${name}.${suffix}.cpp)
      file(CONFIGURE OUTPUT ${source} CONTENT "#include \"precomp.hpp\"\n#include \"${kernel}\"\n")
      list(TRANSFORM ${mode}_features REPLACE ".+" "CV_CPU_COMPILE_\\0=1" OUTPUT_VARIABLE features)
      set_source_files_properties(${source} PROPERTIES SKIP_PRECOMPILE_HEADERS ON
        COMPILE_OPTIONS "${${mode}_flags}"
        COMPILE_DEFINITIONS "CV_CPU_DISPATCH_MODE=${mode};${features}")
      target_sources(${target} PRIVATE ${source})
      string(APPEND declarations
        "#undef CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN\n"
        "#define CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN namespace opt_${mode} {\n"
        "#include \"${kernel}\"\n")
    endforeach()
    set(chain ${modes} BASELINE)
    list(JOIN chain ", " chain)
    string(APPEND declarations "#define CV_CPU_DISPATCH_MODES_ALL ${chain}\n")
    file(CONFIGURE OUTPUT ${generated}/${name}.simd_declarations.hpp CONTENT "${declarations}")
  endforeach()

  target_include_directories(${target} PRIVATE ${source_dir} ${generated})
  target_compile_definitions(${target} PRIVATE __OPENCV_BUILD=1)
endfunction()
