find_package(OpenCV REQUIRED COMPONENTS core imgproc imgcodecs features2d)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS common/*.cpp)
add_library(incidence_samples_common STATIC ${sources})
target_include_directories(incidence_samples_common PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(incidence_samples_common
  PUBLIC opencv_incidence opencv_imgproc opencv_imgcodecs Threads::Threads)

# incidence_NAME.cpp is a program, together with the sources in NAME/.
file(GLOB mains CONFIGURE_DEPENDS incidence_*.cpp)
foreach(main IN LISTS mains)
  get_filename_component(program ${main} NAME_WE)
  string(REPLACE "incidence_" "" folder ${program})
  file(GLOB parts CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${program} ${main} ${parts})
  target_link_libraries(${program} PRIVATE incidence_samples_common opencv_features2d)
endforeach()
