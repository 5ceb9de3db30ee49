find_package(LibXml2 REQUIRED)
target_link_libraries(durability_tests PRIVATE LibXml2::LibXml2 Threads::Threads)
# The extension must find the test's operator new.
set_target_properties(durability_tests PROPERTIES ENABLE_EXPORTS ON)
