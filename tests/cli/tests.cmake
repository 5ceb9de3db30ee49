add_test(NAME cli/commands COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_LIST_DIR}/commands.py)
set_tests_properties(cli/commands PROPERTIES LABELS cli TIMEOUT 600 ENVIRONMENT XPART=$<TARGET_FILE:xpart>)
