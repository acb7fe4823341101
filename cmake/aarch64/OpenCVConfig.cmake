# Stands in for the file in libopencv-dev, which would pull in every module and its codecs.
set(libraries ${ARM64_ROOT}/usr/lib/aarch64-linux-gnu)
file(REAL_PATH ${libraries}/libopencv_core.so core)
string(REGEX MATCH "([0-9]+)\\.[0-9]+\\.[0-9]+$" OpenCV_VERSION ${core})
set(OpenCV_VERSION_MAJOR ${CMAKE_MATCH_1})

foreach(name opencv_core opencv_imgproc)
  add_library(${name} SHARED IMPORTED)
  set_target_properties(${name} PROPERTIES
    IMPORTED_LOCATION ${libraries}/lib${name}.so
    INTERFACE_INCLUDE_DIRECTORIES ${ARM64_ROOT}/usr/include/opencv${OpenCV_VERSION_MAJOR})
endforeach()
target_link_libraries(opencv_imgproc INTERFACE opencv_core)
