set_tests_properties(joins/luoma_data_test PROPERTIES SKIP_REGULAR_EXPRESSION "XPART_DATA is not set")
