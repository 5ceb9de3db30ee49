find_package(pugixml REQUIRED)

add_executable(time_xpart peers/time_xpart.cpp)
target_link_libraries(time_xpart PRIVATE SQLite::SQLite3)
add_executable(time_pugixml peers/time_pugixml.cpp)
target_link_libraries(time_pugixml PRIVATE pugixml::pugixml)

add_subdirectory(joins)
