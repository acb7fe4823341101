find_package(OpenCV REQUIRED COMPONENTS core imgproc imgcodecs features2d calib3d)
find_package(GTest REQUIRED)
find_program(Python3_EXECUTABLE python3 HINTS /usr/bin) # the one that sees python3-opencv
find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(INCIDENCE_OPENCV_DOC /usr/share/doc/opencv-doc/examples CACHE PATH
  "The examples folder of Debian's opencv-doc")

file(GLOB sources CONFIGURE_DEPENDS ${module}/test/*.cpp)
add_executable(opencv_test_incidence ${sources})
target_compile_definitions(opencv_test_incidence PRIVATE INCIDENCE_STANDALONE)
target_link_libraries(opencv_test_incidence PRIVATE
  opencv_incidence opencv_imgproc GTest::gtest_main)
add_test(NAME accuracy COMMAND opencv_test_incidence)

# The tutorials' snippets are programs that run without arguments.
file(GLOB snippets CONFIGURE_DEPENDS ${module}/samples/*.cpp)
foreach(snippet IN LISTS snippets)
  get_filename_component(name ${snippet} NAME_WE)
  add_executable(${name} ${snippet})
  target_link_libraries(${name} PRIVATE
    opencv_incidence opencv_imgproc opencv_imgcodecs opencv_features2d)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME ${name} COMMAND ${name})
endforeach()

if(NOT INCIDENCE_BUILD_SAMPLES)
  return()
endif()

file(GLOB scripts CONFIGURE_DEPENDS samples/test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE "test_" "sample_" name ${name})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
    "INCIDENCE_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY};INCIDENCE_OPENCV_DOC=${INCIDENCE_OPENCV_DOC}")
endforeach()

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
  target_link_libraries(incidence_benchmark PRIVATE
    incidence_samples_common opencv_features2d opencv_calib3d benchmark::benchmark)
endif()
