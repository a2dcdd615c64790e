# The tests read the command's JSON with an independent parser.
target_link_libraries(test_support PUBLIC ${JANSSON_LIBRARY})
target_link_libraries(test_cli_check PRIVATE cograd_commands)
target_link_libraries(test_cli_flags PRIVATE cograd_commands)
