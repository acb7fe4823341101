cmake_minimum_required(VERSION 3.21)
project(consumer CXX)

set(libraries opencv_incidence)
if(WAY STREQUAL "package")
  find_package(opencv_incidence 0.2 REQUIRED)
elseif(WAY STREQUAL "fetch")
  include(FetchContent)
  FetchContent_Declare(opencv_incidence GIT_REPOSITORY file:///path/to/opencv_incidence GIT_TAG main)
  FetchContent_MakeAvailable(opencv_incidence)
elseif(WAY STREQUAL "opencv")
  find_package(Eigen3 QUIET NO_MODULE) # a static OpenCV names it, but does not look for it
  find_package(OpenCV REQUIRED COMPONENTS incidence)
  if(NOT TARGET opencv_incidence) # a static opencv_world has no targets for its modules
    set(libraries opencv_world)
  endif()
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE ${libraries})
