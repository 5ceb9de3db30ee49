cmake_minimum_required(VERSION 3.22)
project(restock LANGUAGES C CXX)

# Uses an installed xpart, or else builds it from -DXPART_GIT_URL=...
if(XPART_GIT_URL)
  set(XPART_GIT_TAG main CACHE STRING "The branch, tag or commit of xpart to build")
  include(FetchContent)
  FetchContent_Declare(xpart GIT_REPOSITORY ${XPART_GIT_URL} GIT_TAG ${XPART_GIT_TAG})
  FetchContent_MakeAvailable(xpart)
else()
  find_package(xpart 1 REQUIRED)
endif()

add_executable(restock restock.cpp)
target_link_libraries(restock PRIVATE xpart::xpart)
