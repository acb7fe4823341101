set(the_description "Approximate incidences: batched search, model fitting and registration")

if(NOT HAVE_EIGEN)
  message(STATUS "Module opencv_incidence disabled because Eigen was not found")
  ocv_module_disable(incidence)
endif()

ocv_add_module(incidence opencv_core opencv_imgproc WRAP python)

set(here "${CMAKE_CURRENT_LIST_DIR}")
file(GLOB_RECURSE kernels RELATIVE "${here}/src" "${here}/src/*.simd.hpp")
foreach(kernel IN LISTS kernels)
  string(REPLACE ".simd.hpp" "" kernel "${kernel}")
  ocv_add_dispatched_file(${kernel} AVX2 AVX512_SKX)
  if(CV_GCC AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 warns about its own _mm512_undefined_* (GCC bug 105593).
    set_property(SOURCE "${CMAKE_CURRENT_BINARY_DIR}/${kernel}.avx512_skx.cpp"
      APPEND PROPERTY COMPILE_OPTIONS -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
endforeach()
ocv_glob_module_sources()

# Options go on the files, since in opencv_world all modules share one folder and one target.
file(GLOB_RECURSE sources "${here}/test/*.cpp" "${here}/perf/*.cpp")
list(APPEND sources ${OPENCV_MODULE_${the_module}_SOURCES})
set_property(SOURCE ${sources} APPEND PROPERTY INCLUDE_DIRECTORIES "${here}/src")
if(CV_GCC OR CV_CLANG)
  # Without fused multiply-adds a distance in double is the same on every processor.
  set_property(SOURCE ${sources} APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=off)
elseif(MSVC)
  # Its older parser of lambdas wants constants to be captured.
  set_property(SOURCE ${sources} APPEND PROPERTY COMPILE_OPTIONS /Zc:lambda)
endif()
if(NOT CMAKE_CXX_STANDARD GREATER_EQUAL 17)
  set(CMAKE_CXX_STANDARD 17)
  if(BUILD_opencv_world)
    set_property(SOURCE ${sources} APPEND PROPERTY COMPILE_OPTIONS
      ${CMAKE_CXX17_STANDARD_COMPILE_OPTION})
  endif()
endif()

ocv_module_include_directories()
ocv_create_module()
ocv_add_accuracy_tests()
ocv_add_perf_tests()
ocv_add_samples()
