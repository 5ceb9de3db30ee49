find_package(LibXml2 REQUIRED)
find_package(pugixml REQUIRED)
target_link_libraries(differential_tests PRIVATE LibXml2::LibXml2 pugixml::pugixml)
