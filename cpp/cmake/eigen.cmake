# Provides Eigen3::Eigen: from an enclosing project, the system, or PyPI's cmeel-eigen.
if(TARGET Eigen3::Eigen)
  return()
endif()

if(SINRPOWER_PYTHON)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
      "import os, sys; print(';'.join(os.path.join(p, 'cmeel.prefix') for p in sys.path))"
    OUTPUT_VARIABLE eigen_hints OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
find_package(Eigen3 QUIET NO_MODULE HINTS ${eigen_hints})
if(NOT Eigen3_FOUND OR Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR
    "Building sinrpower needs the headers of Eigen 3.4 or later. Install them (libeigen3-dev on "
    "Debian), or add the folder that holds share/eigen3 to CMAKE_PREFIX_PATH.")
endif()
