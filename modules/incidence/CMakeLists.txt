set(the_description "Approximate incidences: batched search, model fitting and registration")

if(NOT HAVE_EIGEN)
  message(STATUS "Module opencv_incidence disabled because Eigen was not found")
  ocv_module_disable(incidence)
endif()

file(GLOB_RECURSE kernels RELATIVE "${CMAKE_CURRENT_LIST_DIR}/src" "src/*.simd.hpp")
foreach(kernel IN LISTS kernels)
  string(REPLACE ".simd.hpp" "" kernel "${kernel}")
  ocv_add_dispatched_file(${kernel} AVX2 AVX512_SKX)
  if(CV_GCC AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 warns about its own _mm512_undefined_* (GCC bug 105593).
    set_source_files_properties("${CMAKE_CURRENT_BINARY_DIR}/${kernel}.avx512_skx.cpp"
      PROPERTIES COMPILE_OPTIONS "-Wno-uninitialized;-Wno-maybe-uninitialized")
  endif()
endforeach()

set(CMAKE_CXX_STANDARD 17)
if(CV_GCC OR CV_CLANG)
  # Without fused multiply-adds a distance in double is the same on every processor.
  add_compile_options(-ffp-contract=off)
endif()

include_directories("${CMAKE_CURRENT_LIST_DIR}/src")
ocv_define_module(incidence opencv_core opencv_imgproc WRAP python)
