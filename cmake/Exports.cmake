# Limits what the shared library exports. Hidden visibility alone would leave the instances of std::
# and cv:: templates, and the internal functions that are marked for the tests.

if(INCIDENCE_BUILD_TESTS)
  set(patterns "*")
else()
  set(patterns "")
  file(GLOB_RECURSE public_headers CONFIGURE_DEPENDS ${module}/include/*.hpp)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${public_headers})
  foreach(header IN LISTS public_headers)
    file(READ ${header} code)
    string(REGEX REPLACE "CV_EXPORTS(_AS\\([A-Za-z0-9_]+\\)|[A-Z_]*)" "CV_EXPORTS" code "${code}")
    string(REGEX MATCHALL "(class|struct) CV_EXPORTS [A-Za-z0-9_]+|CV_EXPORTS[^;({]*" marked "${code}")
    foreach(declaration IN LISTS marked)
      string(REGEX MATCH "[A-Za-z0-9_]+$" name "${declaration}")
      string(LENGTH ${name} length)
      list(APPEND patterns "${length}${name}*") # as the name is mangled
    endforeach()
  endforeach()
  list(REMOVE_DUPLICATES patterns)
endif()

list(TRANSFORM patterns REPLACE ".+" "    _ZN2cv9incidence\\0@end@ _ZNK2cv9incidence\\0@end@\n")
list(JOIN patterns "" symbols)
string(REPLACE "@end@" ";" symbols "${symbols}")
set(version_script ${PROJECT_BINARY_DIR}/exports.map)
file(CONFIGURE OUTPUT ${version_script} CONTENT "{\n  global:\n@symbols@  local: *;\n};\n" @ONLY)
target_link_options(opencv_incidence PRIVATE LINKER:--version-script=${version_script})
set_property(TARGET opencv_incidence APPEND PROPERTY LINK_DEPENDS ${version_script})
