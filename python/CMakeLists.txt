# The extension module of the Python package, and its stub. setup.py installs them.

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.9 CONFIG REQUIRED)

file(GLOB_RECURSE inputs CONFIGURE_DEPENDS ${module}/include/*.hpp generator/*.py)
add_custom_command(OUTPUT definitions.inc _incidence.pyi
  COMMAND Python::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/generator/generate.py
    ${module}/include/opencv2/incidence.hpp definitions.inc _incidence.pyi
  DEPENDS ${inputs})
add_custom_target(incidence_python_definitions DEPENDS definitions.inc)

pybind11_add_module(_incidence OPT_SIZE NO_EXTRAS binding/module.cpp)
add_dependencies(_incidence incidence_python_definitions)
target_include_directories(_incidence PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(_incidence PRIVATE opencv_incidence)
if(NOT APPLE AND NOT WIN32) # a cv2 in the same process may hold another copy of the module
  target_link_options(_incidence PRIVATE LINKER:--exclude-libs,ALL)
endif()
set_target_properties(_incidence PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS _incidence DESTINATION opencv_incidence COMPONENT python EXCLUDE_FROM_ALL)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_incidence.pyi DESTINATION opencv_incidence
  COMPONENT python EXCLUDE_FROM_ALL)
