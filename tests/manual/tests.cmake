file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page IN LISTS pages)
  get_filename_component(name ${page} NAME_WE)
  add_test(NAME manual/${name} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_LIST_DIR}/run_page.py
           ${PROJECT_BINARY_DIR} ${page})
  set_tests_properties(manual/${name} PROPERTIES LABELS manual TIMEOUT 600)
endforeach()
