# What `cmake --install` and `cpack` deliver, but for the samples, which install themselves.

# GNUInstallDirs would pick a library folder by the prefix, which both tools change later.
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Folder for libraries, below the prefix")
endif()
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(headers ${CMAKE_INSTALL_INCLUDEDIR}/opencv${OpenCV_VERSION_MAJOR})
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/opencv_incidence)

install(TARGETS opencv_incidence EXPORT targets INCLUDES DESTINATION ${headers})
install(DIRECTORY ${module}/include/ DESTINATION ${headers})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/opencv-incidence
  RENAME copyright)

install(EXPORT targets DESTINATION ${package} FILE opencv_incidenceTargets.cmake)
configure_file(cmake/opencv_incidenceConfig.cmake.in opencv_incidenceConfig.cmake @ONLY)
write_basic_package_version_file(opencv_incidenceConfigVersion.cmake
  COMPATIBILITY SameMinorVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/opencv_incidenceConfig.cmake
  ${PROJECT_BINARY_DIR}/opencv_incidenceConfigVersion.cmake
  DESTINATION ${package})

# Paths relative to the installed files let the prefix be chosen, or moved, after configuring.
file(RELATIVE_PATH headers_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
  ${CMAKE_INSTALL_FULL_INCLUDEDIR}/opencv${OpenCV_VERSION_MAJOR})
file(RELATIVE_PATH lib_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
configure_file(cmake/opencv_incidence.pc.in opencv_incidence.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/opencv_incidence.pc
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME opencv-incidence)
  set(CPACK_PACKAGE_CONTACT "The opencv_incidence project")
  set(CPACK_PACKAGE_DESCRIPTION "The library, its headers and the sample programs.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libopencv-dev)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  include(CPack)
endif()
