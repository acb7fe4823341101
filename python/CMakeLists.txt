# The extension module of the Python package, and its stub. setup.py installs them.

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.9 CONFIG REQUIRED)

# The build folder holds a whole package too, for the tests.
set(package_folder ${CMAKE_CURRENT_BINARY_DIR}/opencv_incidence)
file(MAKE_DIRECTORY ${package_folder})
file(GLOB files CONFIGURE_DEPENDS opencv_incidence/*.py opencv_incidence/py.typed)
foreach(file IN LISTS files)
  configure_file(${file} ${package_folder} COPYONLY)
endforeach()

set(stub ${package_folder}/_incidence.pyi)
file(GLOB_RECURSE inputs CONFIGURE_DEPENDS ${module}/include/*.hpp generator/*.py)
add_custom_command(OUTPUT definitions.inc ${stub}
  COMMAND Python::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/generator/generate.py
    ${module}/include/opencv2/incidence.hpp definitions.inc ${stub}
  DEPENDS ${inputs})
add_custom_target(incidence_python_definitions DEPENDS definitions.inc)

pybind11_add_module(_incidence OPT_SIZE NO_EXTRAS binding/module.cpp)
add_dependencies(_incidence incidence_python_definitions)
target_include_directories(_incidence PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(_incidence PRIVATE INCIDENCE_VERSION="${PROJECT_VERSION}")
target_link_libraries(_incidence PRIVATE opencv_incidence)
if(NOT APPLE AND NOT WIN32) # a cv2 in the same process may hold another copy of the module
  target_link_options(_incidence PRIVATE LINKER:--exclude-libs,ALL)
endif()
set_target_properties(_incidence PROPERTIES
  INSTALL_RPATH_USE_LINK_PATH ON LIBRARY_OUTPUT_DIRECTORY ${package_folder})

install(TARGETS _incidence DESTINATION opencv_incidence COMPONENT python EXCLUDE_FROM_ALL)
# Windows has no rpath, and Python ignores PATH there. It does look beside the extension.
install(FILES ${stub} $<TARGET_RUNTIME_DLLS:_incidence> DESTINATION opencv_incidence
  COMPONENT python EXCLUDE_FROM_ALL)
