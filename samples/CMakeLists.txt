# OpenCV 5 renames features2d.
if(OpenCV_VERSION_MAJOR LESS 5)
  set(features opencv_features2d)
else()
  set(features opencv_features)
endif()
find_package(OpenCV REQUIRED COMPONENTS imgcodecs ${features})
find_package(Threads REQUIRED)

# The file formats stand alone, so that fuzzing them does not build the module.
file(GLOB formats CONFIGURE_DEPENDS common/formats/*.cpp common/files.cpp common/json.cpp)
add_library(incidence_samples_files STATIC ${formats})
target_include_directories(incidence_samples_files PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(incidence_samples_files PUBLIC opencv_imgproc opencv_imgcodecs)
incidence_precompile(incidence_samples_files <opencv2/core.hpp>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS common/*.cpp)
list(REMOVE_ITEM sources ${formats})
add_library(incidence_samples_common STATIC ${sources})
target_link_libraries(incidence_samples_common
  PUBLIC incidence_samples_files opencv_incidence ${features} Threads::Threads)
incidence_precompile(incidence_samples_common <opencv2/core.hpp>)

add_custom_target(incidence_samples)
if(APPLE)
  set(origin @loader_path)
else()
  set(origin $ORIGIN)
endif()

# incidence_NAME.cpp is a program, together with the sources in NAME/.
file(GLOB mains CONFIGURE_DEPENDS incidence_*.cpp)
foreach(main IN LISTS mains)
  get_filename_component(program ${main} NAME_WE)
  string(REPLACE "incidence_" "" folder ${program})
  file(GLOB parts CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${program} ${main} ${parts})
  target_link_libraries(${program} PRIVATE incidence_samples_common)
  set_target_properties(${program} PROPERTIES INSTALL_RPATH "${origin}/${lib_from_bin}")
  add_dependencies(incidence_samples ${program})
  install(TARGETS ${program})
endforeach()
