find_package(GTest REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS ${module}/test/*.cpp)
add_executable(opencv_test_incidence ${sources})
target_compile_definitions(opencv_test_incidence PRIVATE INCIDENCE_STANDALONE)
target_include_directories(opencv_test_incidence PRIVATE ${module}/src)
target_link_libraries(opencv_test_incidence PRIVATE
  opencv_incidence opencv_imgproc GTest::gtest_main)
incidence_precompile(opencv_test_incidence ${module}/test/test_precomp.hpp)
add_test(NAME accuracy COMMAND opencv_test_incidence)

add_library(incidence_thread_backend OBJECT thread_backend.cpp)
target_link_libraries(incidence_thread_backend PRIVATE opencv_core)
if(INCIDENCE_SANITIZE MATCHES "thread")
  # Only the search is shared between threads, so the estimators need not be compiled again.
  get_target_property(sources opencv_incidence SOURCES)
  list(FILTER sources INCLUDE REGEX "/src/(geometry/|input/|runtime/|search/)")
  file(GLOB tests CONFIGURE_DEPENDS ${module}/test/test_search*.cpp)
  foreach(test IN LISTS tests)
    file(STRINGS ${test} concurrent REGEX "Concurrent")
    if(concurrent)
      list(APPEND sources ${test})
    endif()
  endforeach()
  add_executable(incidence_test_threads EXCLUDE_FROM_ALL ${sources})
  incidence_add_dispatched_files(incidence_test_threads ${module}/src)
  target_compile_definitions(incidence_test_threads PRIVATE INCIDENCE_STANDALONE)
  target_include_directories(incidence_test_threads PRIVATE ${module}/include)
  target_link_libraries(incidence_test_threads PRIVATE
    incidence_thread_backend opencv_imgproc Eigen3::Eigen GTest::gtest_main)
endif()

if(NOT INCIDENCE_BUILD_SAMPLES)
  return()
endif()

find_program(Python3_EXECUTABLE python3 HINTS /usr/bin) # the one that sees python3-opencv
find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(INCIDENCE_OPENCV_DOC /usr/share/doc/opencv-doc/examples CACHE PATH
  "The examples folder of Debian's opencv-doc, whose photos and scans some tests use")

# The tutorials' snippets are programs that run without arguments. As C++11, they also show that
# the public headers need no more.
file(GLOB snippets CONFIGURE_DEPENDS ${module}/samples/*.cpp)
foreach(snippet IN LISTS snippets ITEMS install/consumer/consumer.cpp)
  get_filename_component(name ${snippet} NAME_WE)
  add_executable(${name} ${snippet})
  target_link_libraries(${name} PRIVATE incidence_samples_common)
  set_target_properties(${name} PROPERTIES
    CXX_STANDARD 11 RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME ${name} COMMAND ${name})
endforeach()

file(GLOB sources CONFIGURE_DEPENDS formats/*.cpp)
add_executable(incidence_test_formats ${sources})
target_link_libraries(incidence_test_formats PRIVATE incidence_samples_files GTest::gtest_main)
incidence_precompile(incidence_test_formats <gtest/gtest.h> <opencv2/core.hpp>)
add_test(NAME formats COMMAND incidence_test_formats)

if(INCIDENCE_SANITIZE MATCHES "address" AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  add_executable(incidence_fuzz_readers fuzz/fuzz_readers.cpp)
  target_compile_options(incidence_samples_files PRIVATE -fsanitize=fuzzer-no-link)
  target_link_options(incidence_fuzz_readers PRIVATE -fsanitize=fuzzer)
else()
  add_library(incidence_fuzz_readers OBJECT fuzz/fuzz_readers.cpp)
endif()
target_link_libraries(incidence_fuzz_readers PRIVATE incidence_samples_files)

file(GLOB scripts CONFIGURE_DEPENDS samples/test_*.py evaluation/test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE "test_" "sample_" name ${name})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
    "INCIDENCE_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY};INCIDENCE_OPENCV_DOC=${INCIDENCE_OPENCV_DOC}")
endforeach()

if(NOT INCIDENCE_SANITIZE) # an ordinary application cannot load a sanitized library
  set(variables INCIDENCE_BUILD=${PROJECT_BINARY_DIR} OpenCV_DIR=${OpenCV_DIR}
    CMAKE_ARGS=-DINCIDENCE_WERROR=${INCIDENCE_WERROR})
  set(ways Installed Packaged)
  if(INCIDENCE_TEST_REBUILDS)
    list(APPEND ways Fetched PythonPackage)
  endif()
  foreach(way IN LISTS ways)
    string(TOLOWER install_${way} name)
    add_test(NAME ${name}
      COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/install/test_install.py ${way})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${variables}")
  endforeach()
endif()

if(INCIDENCE_BUILD_PYTHON)
  set(discover Python3::Interpreter -B -m unittest discover -s)
  add_test(NAME python_module COMMAND ${discover} ${module}/misc/python/test)
  add_test(NAME python_package COMMAND ${discover} ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(python_module python_package PROPERTIES ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python:${CMAKE_CURRENT_SOURCE_DIR}/python")
endif()

file(GLOB sources CONFIGURE_DEPENDS benchmark/*.cpp)
if(INCIDENCE_BUILD_BENCHMARKS AND sources)
  find_package(benchmark REQUIRED)
  find_path(NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)
  add_executable(incidence_benchmark ${sources})
  incidence_add_dispatched_files(incidence_benchmark ${CMAKE_CURRENT_SOURCE_DIR}/benchmark)
  target_include_directories(incidence_benchmark PRIVATE ${module}/src)
  target_include_directories(incidence_benchmark SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})
  target_compile_definitions(incidence_benchmark PRIVATE
    INCIDENCE_OPENCV_DOC="${INCIDENCE_OPENCV_DOC}")
  target_link_libraries(incidence_benchmark PRIVATE incidence_samples_common benchmark::benchmark)
endif()
